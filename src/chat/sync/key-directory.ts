import { dailyKeyId, type DailyKey } from '../keys/daily-key.ts'
import { damagedInvite, decodeInvite } from '../protocol/invite.ts'
import type { Context } from './context.ts'
import { ensureFresh, readTo } from './freshness.ts'
import { KeyWatch, verifyKeyList } from './key-watch.ts'

/** How long an account's keys are still followed after they were last needed. */
const lingerMs = 120_000
const lookAgainMs = 600_000

/** Looks up accounts' keys. Each account costs a topic, so most are followed only around the time they are needed. */
export class KeyDirectory {
  readonly #context: Context
  readonly #watches = new Map<string, KeyWatch>()
  readonly #lastNeeded = new Map<string, number>()
  /** For accounts that are no longer followed: how far their topic had been read, and how many notes had come by then. */
  readonly #lastLooks = new Map<string, { readTo: number; received: number }>()
  #stopped = false

  constructor(context: Context) {
    this.#context = context
  }

  /** Follows these accounts and those that were needed lately, and no others. */
  follow(accounts: string[], shown: string[]): void {
    const { chatState, client } = this.#context
    const wanted = new Set([...accounts, ...shown])
    for (const account of wanted) this.#watch(account)
    for (const [account, watch] of this.#watches) {
      watch.channel.background = !shown.includes(account)
      watch.retry()
      if (wanted.has(account) || client.clock.now() - (this.#lastNeeded.get(account) ?? 0) < lingerMs) continue
      if (this.hasLookedUp(account)) {
        this.#lastLooks.set(account, { readTo: readTo(watch.channel), received: chatState.received(account).size })
      }
      watch.stop()
      this.#watches.delete(account)
    }
  }

  keepFollowing(account: string): KeyWatch | undefined {
    this.#lastNeeded.set(account, this.#context.client.clock.now())
    return this.#watch(account)
  }

  /** Whether a revocation or a new key would be known by now. If not, asks. */
  ensureFresh(account: string): boolean {
    const watch = this.keepFollowing(account)
    return !!watch && ensureFresh(this.#context.client, watch.channel)
  }

  lookOnce(account: string): void {
    if (!this.hasLookedUp(account) && !this.#lastLooks.has(account)) this.keepFollowing(account)
  }

  /** Looks now and then whether someone who has no key has turned chat on. */
  lookAgain(account: string): void {
    const { clock, retention } = this.#context.client
    const last = this.#lastLooks.get(account)?.readTo ?? 0
    if (!this.hasLookedUp(account) && clock.now() - last > Math.min(lookAgainMs, retention / 4))
      this.keepFollowing(account)
  }

  /** Whether the account is being followed, and a Store node has answered about it. */
  hasLookedUp(account: string): boolean {
    const watch = this.#watches.get(account)
    return !!watch && readTo(watch.channel) > 0
  }

  /** Whether the account's keys have been looked up since its last note came. */
  hasVetted(account: string): boolean {
    const { size } = this.#context.chatState.received(account)
    return this.hasLookedUp(account) || this.#lastLooks.get(account)?.received === size
  }

  storedAt(daily: DailyKey): number | undefined {
    return this.#watches.get(daily.account)?.channel.entries.get(dailyKeyId(daily))?.firstStored
  }

  /** If the wallet answered after the account was switched, the next visit publishes them. */
  async publishOwn(): Promise<void> {
    await this.#watch(this.#context.chatState.account)?.publish()
  }

  async takeInvite(peer: string, code: string): Promise<void> {
    const { statements, dailyKeys, undecided } = await verifyKeyList(this.#context, decodeInvite(peer, code))
    if (statements.length > 0) return this.#context.persistence.learn(statements, dailyKeys)
    throw new Error(undecided ? 'This invite could not be checked, because its chain does not answer.' : damagedInvite)
  }

  stop(): void {
    this.#stopped = true
    for (const watch of this.#watches.values()) watch.stop()
    this.#watches.clear()
  }

  #watch(account: string): KeyWatch | undefined {
    if (!this.#stopped && !this.#watches.has(account)) this.#watches.set(account, new KeyWatch(this.#context, account))
    return this.#watches.get(account)
  }
}
