import { appendFileSync, closeSync, fstatSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs'

function frame(records: Uint8Array[]): Buffer {
  return Buffer.concat(
    records.flatMap((record) => {
      const length = Buffer.alloc(4)
      length.writeUInt32BE(record.length)
      return [length, record]
    }),
  )
}

/** An append-only file of records that several processes can add to, and that each reads from where it left off. */
export class Journal {
  readonly #file: string
  #descriptor: number
  #position = 0

  constructor(file: string) {
    this.#file = file
    this.#descriptor = openSync(file, 'a+')
  }

  append(records: Uint8Array[]): void {
    appendFileSync(this.#descriptor, frame(records))
  }

  /** The records added since the last call. One that is still being written waits for the next. */
  readNew(): Buffer[] {
    const bytes = Buffer.allocUnsafe(fstatSync(this.#descriptor).size - this.#position)
    const size = bytes.length === 0 ? 0 : readSync(this.#descriptor, bytes, 0, bytes.length, this.#position)
    const records: Buffer[] = []
    let at = 0
    while (at + 4 <= size && at + 4 + bytes.readUInt32BE(at) <= size) {
      const end = at + 4 + bytes.readUInt32BE(at)
      records.push(bytes.subarray(at + 4, end))
      at = end
    }
    this.#position += at
    return records
  }

  /** Replaces the whole file. No other process may have it open. */
  rewrite(records: Uint8Array[]): void {
    const bytes = frame(records)
    this.close()
    writeFileSync(`${this.#file}.new`, bytes)
    renameSync(`${this.#file}.new`, this.#file)
    this.#descriptor = openSync(this.#file, 'a+')
    this.#position = bytes.length
  }

  close(): void {
    closeSync(this.#descriptor)
  }
}
