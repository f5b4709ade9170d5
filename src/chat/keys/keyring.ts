import { isSigningOnly, type DailyKey } from './daily-key.ts'
import { statementId, type Statement } from './key-statement.ts'

/** A message is encrypted once for each key, so only an account's newest keys get one. */
const maxDevices = 10
const maxKeysKept = 500

export interface KeyHistory {
  binding?: Statement
  revocation?: Statement
  daily?: DailyKey
}

const slotOf = ({ revoked }: Statement): 'revocation' | 'binding' => (revoked ? 'revocation' : 'binding')
const newestFirst = (a: Statement, b: Statement): number => b.date - a.date || (a.key < b.key ? -1 : 1)

/** The verified statements of every account. For each key the earliest binding and revocation stand, and the latest daily key. */
export class Keyring {
  readonly #accounts = new Map<string, Map<string, KeyHistory>>()

  find(account: string, key: string): KeyHistory {
    return this.#accounts.get(account)?.get(key) ?? {}
  }

  holds(statement: Statement): boolean {
    const held = this.find(statement.account, statement.key)[slotOf(statement)]
    return !!held && statementId(held) === statementId(statement)
  }

  /** Whether `add` would change anything. */
  lacks(statement: Statement): boolean {
    if (!this.#hasRoomFor(statement.account, statement.key)) return false
    const held = this.find(statement.account, statement.key)[slotOf(statement)]
    return !held || statementId(statement) < statementId(held)
  }

  add(statement: Statement): void {
    if (!this.lacks(statement)) return
    this.#update(statement.account, statement.key, { [slotOf(statement)]: statement })
  }

  /** Whether a daily key is later than the one held for its device. A replay never is. */
  lacksDaily({ account, device, date, key }: DailyKey): boolean {
    if (!this.#hasRoomFor(account, device)) return false
    const held = this.find(account, device).daily
    return !held || date > held.date || (date === held.date && key > held.key)
  }

  addDaily(daily: DailyKey): void {
    if (this.lacksDaily(daily)) this.#update(daily.account, daily.device, { daily })
  }

  dailyKeys(account: string): DailyKey[] {
    return this.currentKeys(account).flatMap((device) => this.find(account, device).daily ?? [])
  }

  /** What to encrypt to for a device. That is its chat key only if nothing shows that it has daily keys. */
  encryptionKey(account: string, device: string): string | undefined {
    const { binding, daily } = this.find(account, device)
    return daily?.key ?? (binding && !isSigningOnly(binding) ? device : undefined)
  }

  /** The current devices that can be written to now. */
  reachable(account: string): string[] {
    return this.currentKeys(account).filter((device) => this.encryptionKey(account, device))
  }

  /** Whether a current device is still written to under its chat key, which gives no forward secrecy. */
  lacksForwardSecrecy(account: string, except?: string): boolean {
    return this.currentKeys(account).some(
      (device) => device !== except && this.encryptionKey(account, device) === device,
    )
  }

  /** The bindings that stand, newest first. No binding, of any date, brings a revoked key back. */
  status(account: string): Statement[] {
    return this.#of(account)
      .flatMap(({ binding, revocation }) => (binding && !revocation ? [binding] : []))
      .sort(newestFirst)
  }

  /** The bindings of the keys that messages go to. */
  current(account: string): Statement[] {
    return this.status(account).slice(0, maxDevices)
  }

  currentKeys(account: string): string[] {
    return this.current(account).map(({ key }) => key)
  }

  revocations(account: string): Statement[] {
    return this.#of(account)
      .flatMap(({ revocation }) => revocation ?? [])
      .sort(newestFirst)
  }

  /**
   * Whether a key spoke for an account when something that it signed was first seen. The signer's own clock has
   * no say: whoever stole the key could set it back.
   */
  wasValidAt(account: string, key: string, seen: number): boolean {
    const { binding, revocation } = this.find(account, key)
    return !!binding && seen <= (revocation?.date ?? Infinity)
  }

  #hasRoomFor(account: string, key: string): boolean {
    const keys = this.#accounts.get(account)
    return !keys || keys.size < maxKeysKept || keys.has(key)
  }

  #update(account: string, key: string, change: KeyHistory): void {
    const keys = this.#accounts.get(account) ?? new Map<string, KeyHistory>()
    this.#accounts.set(account, keys.set(key, { ...keys.get(key), ...change }))
  }

  #of(account: string): KeyHistory[] {
    return [...(this.#accounts.get(account)?.values() ?? [])]
  }
}
