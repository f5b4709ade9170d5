import { statementId, type Statement } from './key-statement.ts'

/** A message is encrypted once for each key, so only an account's newest keys get one. */
const maxDevices = 10
const maxKeysKept = 500

export interface KeyHistory {
  binding?: Statement
  revocation?: Statement
}

const slotOf = ({ revoked }: Statement): keyof KeyHistory => (revoked ? 'revocation' : 'binding')
const newestFirst = (a: Statement, b: Statement): number => b.date - a.date || (a.key < b.key ? -1 : 1)

/** The verified statements of every account. For each key the earliest binding and revocation stand. */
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
    const keys = this.#accounts.get(statement.account)
    if (keys && keys.size >= maxKeysKept && !keys.has(statement.key)) return false
    const held = keys?.get(statement.key)?.[slotOf(statement)]
    return !held || statementId(statement) < statementId(held)
  }

  add(statement: Statement): void {
    if (!this.lacks(statement)) return
    const keys = this.#accounts.get(statement.account) ?? new Map<string, KeyHistory>()
    keys.set(statement.key, { ...keys.get(statement.key), [slotOf(statement)]: statement })
    this.#accounts.set(statement.account, keys)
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

  #of(account: string): KeyHistory[] {
    return [...(this.#accounts.get(account)?.values() ?? [])]
  }
}
