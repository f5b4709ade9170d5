import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { fromPlain, toPlain } from '../../storage/tagged-json.ts'
import { writeAtomically } from '../write-file.ts'

/** One below zero would add to the budget. */
const amount = v.pipe(v.bigint(), v.minValue(0n))

/**
 * What has been spent on one chain. It is a file of its own and not a record, because a `Disk` carries on without
 * what it cannot read or write, and a lost ledger would renew the budget.
 */
const schema = v.object({
  spent: amount,
  /** Signed transactions that share a nonce, so that at most one of them is ever mined. */
  pending: v.optional(
    v.object({
      from: v.string(),
      nonce: v.number(),
      hashes: v.array(v.string()),
      /** The latest of them, ready to broadcast, and what it offers for a unit of gas. */
      signed: v.string(),
      signedAt: v.number(),
      maxFee: amount,
      tip: v.optional(amount),
      /** The most that any of them can cost. */
      reserved: amount,
    }),
  ),
})

export type Ledger = v.InferOutput<typeof schema>

const pathOf = (state: string, chainId: number): string => join(state, `fees-${chainId}.json`)

export async function readLedger(state: string, chainId: number): Promise<Ledger> {
  const path = pathOf(state, chainId)
  try {
    return v.parse(schema, fromPlain(await readFile(path)))
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return { spent: 0n }
    throw new Error(`${path} cannot be read. Restore it, or delete it to start the fee budget anew.`, { cause })
  }
}

export function saveLedger(state: string, chainId: number, ledger: Ledger): Promise<void> {
  return writeAtomically(pathOf(state, chainId), toPlain(ledger), 0o600)
}
