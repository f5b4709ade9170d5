import { createWriteStream, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Writable } from 'node:stream'
import { CAREncoderStream, createDirectoryEncoderStream } from 'ipfs-car'
import { listFiles } from './files.ts'

/** Writes a folder as a CAR file, and gives its CID. Only names and content go in: no times and no modes. */
export async function writeCar(folder: string, file: string): Promise<string> {
  const files = listFiles(folder).map((name) => ({
    name,
    stream: () => new Blob([readFileSync(join(folder, name))]).stream(),
  }))
  const blocks = await Array.fromAsync(createDirectoryEncoderStream(files))
  // The header names the root, which is the last block to be made.
  const root = blocks.at(-1)!.cid
  const car = new CAREncoderStream([root])
  const written = car.readable.pipeTo(Writable.toWeb(createWriteStream(file)) as WritableStream<Uint8Array>)
  const writer = car.writable.getWriter()
  for (const block of blocks) await writer.write(block)
  await writer.close()
  await written
  return root.toString()
}
