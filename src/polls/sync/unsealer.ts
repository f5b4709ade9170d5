import { sleep, startLoop, type Loop } from '../../async/loop.ts'
import { findBeacon } from '../../chain/beacon/beacon.ts'
import { openLocks, startLockOpener, type LockOpener } from '../../chain/beacon/lock-openers.ts'
import { fetchRoundSignature } from '../../chain/beacon/relay.ts'
import { siteConfig } from '../../config/site.ts'
import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log } from '../../storage/log.ts'
import { openBox } from '../protocol/ballot-box.ts'
import { digestPrefix, readKeyPage } from '../protocol/ballot-keys.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import { unsealTime, type Seal } from '../protocol/version2.ts'
import type { Opening, Unsealing } from '../rules/unsealing.ts'
import type { LivePoll } from './live-poll.ts'

/** Relays are asked less often the longer they have failed, but at least this often. */
const longestPauseMs = 60_000
/** A relay may be this late with a round before that is worth a warning. */
const relayGraceMs = 5000
/** Anyone can publish keys. A ballot for which these few are wrong waits for its lock. */
const mostKeysPerBallot = 3
const signaturesPerTurn = 10
const locksPerTurn = 2000
const longestTaskMs = 25

/** Opens a sealed poll's standing ballots once its round is due: first with published keys, then lock by lock. */
export class Unsealer implements Unsealing {
  signature?: string
  cause?: string
  readonly openings = new Map<string, Opening>()
  readonly #live: LivePoll
  readonly #seal: Seal
  readonly #changed: () => void
  readonly #loop: Loop
  /** By digest, the key that this browser found in a lock. It is empty for a lock that held none. */
  readonly #fromLocks = new Map<string, string>()
  readonly #log: Log<[string, string]>
  /** By the prefix of a digest. */
  readonly #publishedKeys = new Map<string, string[]>()
  readonly #triedKeys = new Map<string, number>()
  /** The ids of the entries that have been looked at. */
  readonly #seen = new Set<string>()
  #lastAsked = -Infinity
  #stopped = false

  constructor(live: LivePoll, disk: Disk, changed: () => void) {
    this.#live = live
    this.#seal = live.link.poll.seal!
    this.#changed = changed
    this.#log = openLog(disk, `unsealed/${live.link.id}/keys`)
    const loaded = this.#log.load(
      (saved) => saved.forEach(([digest, key]) => this.#fromLocks.set(digest, key)),
      () => [...this.#fromLocks],
    )
    this.#loop = startLoop(() => loaded.then(() => this.#turn()))
  }

  /** Call when the result may have changed. */
  wake(): void {
    this.#loop.soon(100)
  }

  stop(): void {
    this.#stopped = true
    this.#loop.stop()
  }

  async #turn(): Promise<number> {
    const { client, channel } = this.#live
    const untilDueMs = unsealTime(this.#seal) - client.clock.now()
    if (untilDueMs > 0 || !channel.history.loaded) return Math.min(Math.max(untilDueMs, 200), 10_000)
    if (!this.signature) await this.#findSignature(-untilDueMs)
    if (!this.signature) return 1000

    const { counted, doubts } = this.#live.result
    const waiting = counted.map(({ entry }) => entry.value).filter(({ digest }) => !this.openings.get(digest)?.fromLock)
    if (waiting.length === 0) return 10_000
    if (await this.#useKnownKeys(waiting)) return 0
    // Until the history has been read, the processor is better spent on that, and more keys may come.
    if (doubts.some(({ kind }) => kind === 'loading')) return 200
    const unreadFirst = waiting.sort(
      (a, b) => Number(this.openings.has(a.digest)) - Number(this.openings.has(b.digest)),
    )
    await this.#openLocks(this.signature, unreadFirst.slice(0, locksPerTurn))
    return 0
  }

  async #findSignature(overdueMs: number): Promise<void> {
    const seal = this.#seal
    let opener: LockOpener | undefined
    const take = async (signature: string): Promise<boolean> => {
      opener ??= startLockOpener()
      if (await opener.isRoundSignature(seal, seal.round, signature)) this.signature = signature
      return this.signature !== undefined
    }
    const before = this.cause
    try {
      const offered = [...this.#live.channel.entries.values()].flatMap(({ id, value }) =>
        value.kind === 'beacon' && !this.#seen.has(id) ? { id, ...value } : [],
      )
      for (const { id, signature } of offered.slice(0, signaturesPerTurn)) {
        const isReal = await take(signature)
        this.#seen.add(id)
        if (isReal) return
      }
      if (performance.now() - this.#lastAsked < Math.min(overdueMs / 10, longestPauseMs)) return
      const cause = await this.#askRelays(take)
      this.#lastAsked = performance.now()
      if (overdueMs >= relayGraceMs) this.cause = cause
    } finally {
      opener?.stop()
      if (this.signature) this.cause = undefined
      if (this.signature || this.cause !== before) this.#changed()
    }
  }

  /** Gives the reason why no relay helped. */
  async #askRelays(take: (signature: string) => Promise<boolean>): Promise<string | undefined> {
    const relays = findBeacon(siteConfig().beacons, this.#seal)?.relays
    if (!relays) return 'This site knows no relay of the poll’s beacon.'
    const causes: string[] = []
    for (const relay of relays) {
      try {
        if (await take(await fetchRoundSignature(relay, this.#seal, this.#seal.round))) return undefined
        causes.push(`${new URL(relay).host} gave a false signature.`)
      } catch (error) {
        causes.push((error as Error).message)
      }
    }
    return `No relay of the beacon gave its signature. ${causes.join(' ')}`
  }

  #collectPublishedKeys(): void {
    for (const { id, value } of this.#live.channel.entries.values()) {
      if (value.kind !== 'keys' || this.#seen.has(id)) continue
      this.#seen.add(id)
      for (const { prefix, key } of readKeyPage(value.page)) {
        const keys = this.#publishedKeys.get(prefix) ?? []
        const hasRoom = keys.length < mostKeysPerBallot && this.#publishedKeys.size < 500_000
        if (hasRoom && !keys.includes(key)) this.#publishedKeys.set(prefix, [...keys, key])
      }
    }
  }

  /** Tells whether any ballot was opened. */
  async #useKnownKeys(ballots: DecodedBallot[]): Promise<boolean> {
    this.#collectPublishedKeys()
    let opened = false
    let pauseAt = performance.now() + longestTaskMs
    for (const ballot of ballots) {
      const key = this.#fromLocks.get(ballot.digest)
      if (key !== undefined) this.#settle(ballot, key)
      if (key !== undefined || this.#tryPublishedKeys(ballot)) opened = true
      if (performance.now() < pauseAt) continue
      await sleep(0)
      pauseAt = performance.now() + longestTaskMs
    }
    if (opened) this.#changed()
    return opened
  }

  #tryPublishedKeys(ballot: DecodedBallot): boolean {
    const { digest } = ballot
    const keys = this.#publishedKeys.get(digestPrefix(digest))
    if (!keys || this.openings.has(digest)) return false
    const untried = keys.slice(this.#triedKeys.get(digest))
    this.#triedKeys.set(digest, keys.length)
    for (const key of untried) {
      const vote = openBox(this.#live.link, ballot, key)
      if (!vote) continue
      this.openings.set(digest, { vote, key, fromLock: false })
      return true
    }
    return false
  }

  /** Only the lock decides. A voter who has locked junk cannot make the ballot count by publishing a key later. */
  #settle(ballot: DecodedBallot, key: string): void {
    const vote = key ? openBox(this.#live.link, ballot, key) : undefined
    this.openings.set(ballot.digest, { vote, key: vote && key, fromLock: true })
  }

  async #openLocks(signature: string, ballots: DecodedBallot[]): Promise<void> {
    const found: [string, string][] = []
    let lastReport = performance.now()
    const opened = (index: number, key = ''): void => {
      const ballot = ballots[index]!
      this.#settle(ballot, key)
      this.#fromLocks.set(ballot.digest, key)
      found.push([ballot.digest, key])
      if (performance.now() - lastReport < 500) return
      lastReport = performance.now()
      this.#changed()
    }
    const locks = ballots.map(({ sealed }) => sealed!.lock)
    // Keys that arrive meanwhile are quicker than the locks that are left.
    const hasNewKeys = this.#watchForKeys()
    await openLocks(signature, locks, opened, () => !this.#stopped && !(found.length % 50 === 49 && hasNewKeys()))
    if (this.#stopped) return
    this.#changed()
    await this.#log.append(found)
  }

  #watchForKeys(): () => boolean {
    const { entries } = this.#live.channel
    const size = entries.size
    return () =>
      entries.size !== size &&
      [...entries.values()].some(({ id, value }) => value.kind === 'keys' && !this.#seen.has(id))
  }
}
