import { isValidDailyKey, type DailyKey } from './daily-key.ts'
import type { Keyring } from './keyring.ts'
import { checkStatement, statementId, type Statement } from './key-statement.ts'

export interface Checked {
  valid: Statement[]
  /** Whether any could not be judged. */
  undecided: boolean
}

export type Checker = (statements: Statement[]) => Promise<Checked>

const refusalsKept = 1000

/** The daily keys that are signed by a key which the keyring, or one of the `valid` statements, binds. */
export function verifyDailyKeys(app: string, keyring: Keyring, valid: Statement[], dailyKeys: DailyKey[]): DailyKey[] {
  return dailyKeys.filter((daily) => {
    const { binding, daily: held } = keyring.find(daily.account, daily.device)
    if (held?.key === daily.key && held.date === daily.date) return true
    const isBound = binding || valid.some(({ account, key }) => account === daily.account && key === daily.device)
    return isBound && isValidDailyKey(app, daily)
  })
}

/** Checks statements, each only once: every message carries its sender's. */
export function createChecker(app: string, keyring: Keyring): Checker {
  const refused = new Set<string>()
  return async (statements) => {
    if (refused.size > refusalsKept) refused.clear()
    const verdicts = await Promise.all(
      statements.map(async (statement) => {
        if (keyring.holds(statement)) return 'valid'
        const verdict = refused.has(statementId(statement)) ? 'invalid' : await checkStatement(app, statement)
        if (verdict === 'invalid') refused.add(statementId(statement))
        return verdict
      }),
    )
    return { valid: statements.filter((_, i) => verdicts[i] === 'valid'), undecided: verdicts.includes('unknown') }
  }
}
