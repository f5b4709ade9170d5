import type { Log } from '../../storage/log.ts'
import { ok, type ReadResult } from './read-result.ts'

/** Three full calls. Each round also reads the block's header afresh, which is how a reorganisation shows. */
const fullRound = 1500
const mostAtOnce = 2 * fullRound

/** Gathers questions for the chain into full calls, keeps the answers, and asks again about what stayed unknown. */
export class ReadQueue<Question, Answer> {
  readonly readings = new Map<string, ReadResult<Answer>>()
  readonly loaded: Promise<void>
  readonly #open = new Map<string, Question>()
  readonly #failed = new Map<string, Question>()
  readonly #asked = new Set<string>()
  readonly #read: (questions: Question[]) => Promise<ReadResult<Answer>[]>
  readonly #log?: Log<[string, Answer]>
  #needsCompacting = false

  /** With a log, answers outlive the tab. That suits only facts of a fixed block. */
  constructor(read: (questions: Question[]) => Promise<ReadResult<Answer>[]>, log?: Log<[string, Answer]>) {
    this.#read = read
    this.#log = log
    const take = (saved: [string, Answer][]): void => {
      for (const [key, value] of saved) {
        this.readings.set(key, ok(value))
        this.#open.delete(key)
      }
    }
    this.loaded = log?.load(take, () => knownOnly([...this.readings])) ?? Promise.resolve()
  }

  want(key: string, question: Question): void {
    if (!this.readings.has(key) && !this.#asked.has(key)) this.#open.set(key, question)
  }

  /** Withdraws every other question, with its answer. `compact` then removes those answers from the disk. */
  keepOnly(keys: ReadonlySet<string>): void {
    const answers = this.readings.size
    for (const place of [this.readings, this.#open, this.#failed, this.#asked]) {
      for (const key of place.keys()) if (!keys.has(key)) place.delete(key)
    }
    this.#needsCompacting ||= this.readings.size < answers
  }

  async compact(): Promise<void> {
    if (!this.#needsCompacting) return
    this.#needsCompacting = false
    await this.#log?.rewrite(knownOnly([...this.readings]))
  }

  /** Puts what stayed unknown back in the queue. */
  retry(): void {
    for (const [key, question] of this.#failed) this.#open.set(key, question)
    this.#failed.clear()
  }

  /** Asks one round of questions, and tells whether there were any. While more are coming, waits for a full round. */
  async flush(moreComing: boolean): Promise<boolean> {
    await this.loaded
    const size = Math.min(mostAtOnce, this.#open.size - (moreComing ? this.#open.size % fullRound : 0))
    if (size === 0) return false
    const batch: [string, Question][] = []
    for (const entry of this.#open) if (batch.push(entry) === size) break
    for (const [key] of batch) {
      this.#open.delete(key)
      this.#asked.add(key)
    }
    const readings = await this.#read(batch.map(([, question]) => question))
    const answered: [string, ReadResult<Answer>][] = []
    batch.forEach(([key, question], index) => {
      const reading = readings[index]!
      const stillWanted = this.#asked.delete(key)
      if (!stillWanted) return
      this.readings.set(key, reading)
      if (!reading.known) this.#failed.set(key, question)
      answered.push([key, reading])
    })
    void this.#log?.append(knownOnly(answered))
    return true
  }
}

function knownOnly<T>(readings: [string, ReadResult<T>][]): [string, T][] {
  return readings.flatMap(([key, reading]): [string, T][] => (reading.known ? [[key, reading.value]] : []))
}
