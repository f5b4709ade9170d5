import { resolveAccount } from '../ens/resolve.ts'
import { describeError } from '../wallet/errors.ts'
import { RecipientsError, quote } from './error.ts'

const maxNames = 1000
const namesAtOnce = 4

/** The addresses of a list's names, as the `names` option takes them. Throws for the first row whose name has none. */
export async function resolveNames(
  chainId: number,
  written: { name: string; row: number }[],
  signal?: AbortSignal,
): Promise<Map<string, string>> {
  const firstRows = new Map<string, number>()
  for (const { name, row } of written) if (!firstRows.has(name)) firstRows.set(name, row)
  if (firstRows.size > maxNames) {
    throw new RecipientsError('The list has more than 1,000 ENS names. Split it, or write their addresses.')
  }

  const addresses = new Map<string, string>()
  const failures: RecipientsError[] = []
  const queue = firstRows.entries()
  async function work(): Promise<void> {
    for (const [name, row] of queue) {
      if (failures.length > 0 || signal?.aborted) return
      try {
        addresses.set(name, await resolveAccount(chainId, name))
      } catch (error) {
        failures.push(new RecipientsError(`${quote(name)} cannot be resolved. ${describeError(error)}`, row))
      }
    }
  }
  await Promise.all(Array.from({ length: namesAtOnce }, work))
  if (failures.length > 0) throw failures.sort((a, b) => a.row! - b.row!)[0]
  return addresses
}
