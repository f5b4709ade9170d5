import type { Entry } from '../../waku/channel/channel.ts'
import { RunningTally } from '../count.ts'
import type { Ballot } from '../protocol/ballot.ts'
import { isSameBallot } from '../protocol/ballot.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollEntry } from '../protocol/verify.ts'
import { isUndecided, partitionBallots } from './eligibility.ts'
import type { BallotEntry, ChainReads, Counted, Excluded } from './eligibility.ts'

/** Which ballots were in time. Two rules with the same `key` give the same answers. */
export interface Deadline {
  key: string
  inTime(entry: BallotEntry): boolean
}

/** Anyone can write ballots in a voter's name, so a search among them must not grow with their number. */
const mostCompared = 4

/**
 * A poll's entries, sorted into the ballots that count and those that do not. One voter's ballots never affect
 * another's, so `update` judges again only the voters about whom something may have changed.
 */
export class RunningCount {
  /** By id, every entry that is no ballot. */
  readonly others = new Map<string, Entry<PollEntry>>()
  /** The sum of the ballots that count. */
  readonly tally: RunningTally
  readonly #poll: PollTerms
  /** These two are by voter, and between them hold every ballot. */
  readonly #counted = new Map<string, Counted>()
  readonly #excluded = new Map<string, Excluded[]>()
  /** The voters whom the next update judges: they have new entries, or depend on an answer that may yet change. */
  #unsettled = new Set<string>()
  #judgedBy?: { deadline: string; power: ChainReads['power'] }

  constructor(poll: PollTerms, entries: Iterable<Entry<PollEntry>> = []) {
    this.#poll = poll
    this.tally = new RunningTally(poll.method, poll.answers.length)
    this.add(entries)
  }

  /** Takes entries that are new, or whose stamps have changed. */
  add(entries: Iterable<Entry<PollEntry>>): void {
    for (const entry of entries) {
      if (entry.value.kind !== 'ballot') {
        this.others.set(entry.id, entry)
        continue
      }
      const { voter } = entry.value
      this.#unsettled.add(voter)
      if (this.#counted.get(voter)?.entry === entry) continue
      const waiting: Excluded = { entry: entry as BallotEntry, why: 'checking' }
      const excluded = this.#excluded.get(voter)
      if (!excluded) this.#excluded.set(voter, [waiting])
      else if (excluded.at(-1)!.entry !== entry) excluded.push(waiting)
    }
  }

  remove(entries: Entry<PollEntry>[]): void {
    const ids = new Set(entries.map(({ id }) => id))
    for (const id of ids) this.others.delete(id)
    for (const voter of new Set(entries.flatMap(({ value }) => (value.kind === 'ballot' ? value.voter : [])))) {
      const counted = this.#counted.get(voter)
      const excluded = (this.#excluded.get(voter) ?? []).filter(({ entry }) => !ids.has(entry.id))
      this.#record(voter, counted && !ids.has(counted.entry.id) ? counted : undefined, excluded)
      this.#unsettled.add(voter)
    }
  }

  /** Power that is known must never change, unless `chainReads.power` becomes another map. */
  update(chainReads: ChainReads, deadline: Deadline): { counted: Counted[]; excluded: Excluded[] } {
    const isSameRule = this.#judgedBy?.deadline === deadline.key && this.#judgedBy.power === chainReads.power
    this.#judgedBy = { deadline: deadline.key, power: chainReads.power }
    const voters = isSameRule ? this.#unsettled : new Set([...this.#counted.keys(), ...this.#excluded.keys()])
    this.#unsettled = new Set()
    for (const voter of voters) {
      const ballots = this.#ballotsOf(voter)
      const { counted, excluded } = partitionBallots(this.#poll, ballots, chainReads, deadline.inTime)
      this.#record(voter, counted[0], excluded)
      if (excluded.some(isUndecided) || ballots.some(({ value }) => !value.ecdsa)) this.#unsettled.add(voter)
    }
    return { counted: [...this.#counted.values()], excluded: [...this.#excluded.values()].flat() }
  }

  /** The voter's ballot that counted at the last update. A sealed one is still sealed. */
  countedOf(voter: string): BallotEntry | undefined {
    return this.#counted.get(voter)?.entry
  }

  /** An entry that holds this very ballot, so that a copy need not be verified. It may miss one. */
  findCopy(ballot: Ballot): BallotEntry | undefined {
    const counted = this.countedOf(ballot.voter)
    if (counted && isSameBallot(counted.value, ballot)) return counted
    const excluded = this.#excluded.get(ballot.voter)?.slice(0, mostCompared)
    return excluded?.find(({ entry }) => isSameBallot(entry.value, ballot))?.entry
  }

  #ballotsOf(voter: string): BallotEntry[] {
    const ballots = (this.#excluded.get(voter) ?? []).map(({ entry }) => entry)
    const counted = this.countedOf(voter)
    if (counted) ballots.unshift(counted)
    return ballots.length > 1 ? [...new Map(ballots.map((entry) => [entry.id, entry])).values()] : ballots
  }

  #record(voter: string, counted: Counted | undefined, excluded: Excluded[]): void {
    if (excluded.length > 0) this.#excluded.set(voter, excluded)
    else this.#excluded.delete(voter)
    const before = this.#counted.get(voter)
    if (before?.entry === counted?.entry) return
    if (before) this.tally.remove(before)
    if (counted) this.tally.add(counted)
    if (counted) this.#counted.set(voter, counted)
    else this.#counted.delete(voter)
  }
}
