import type { Recipient } from '../recipients.ts'
import { zeroAddress } from './dead-ends.ts'

export interface Treasury {
  address: string
  balance: bigint
  /** The power that a proposal needs today. */
  threshold: bigint
  /** From version 2 on, a governor never asks for more than half of the supply outside its treasury. */
  adapts: boolean
}

/** Where a token's supply is, as far as the power to propose goes. */
export interface SupplyPlaces {
  total: bigint
  senderBalance: bigint
  /** The balances of the treasuries and the dead ends, by address. No holder can vote with these. */
  outOfReach: ReadonlyMap<string, bigint>
  /** The treasuries whose rules matter to these payments. */
  treasuries: Treasury[]
}

/**
 * `locked`: all holders together could not propose, so nothing could ever leave the treasury.
 * `scattered`: they could, but only by delegating to one of them.
 */
export interface Lock {
  kind: 'locked' | 'scattered'
  /** What holders would have in all. */
  left: bigint
  needed: bigint
}

const sum = (amounts: Iterable<bigint>): bigint => [...amounts].reduce((total, amount) => total + amount, 0n)
const largest = (amounts: Iterable<bigint>): bigint => [...amounts].reduce((a, b) => (a > b ? a : b), 0n)

/** Whether holders can still propose after these payments. A payment to the zero address is a burn. */
export function findLock(places: SupplyPlaces, sender: string, payments: readonly Recipient[]): Lock | undefined {
  const paid = new Map<string, bigint>()
  for (const { address, amount } of payments) paid.set(address, (paid.get(address) ?? 0n) + amount)
  const burnt = paid.get(zeroAddress) ?? 0n
  const isLost = (address: string): boolean => address === zeroAddress || places.outOfReach.has(address)
  const lost = sum([...paid].filter(([address]) => isLost(address)).map(([, amount]) => amount))
  const before = places.total - sum(places.outOfReach.values())
  const left = before - lost

  function neededBy({ address, balance, threshold, adapts }: Treasury): bigint {
    const half = (places.total - burnt - balance - (paid.get(address) ?? 0n)) / 2n
    // With no power at all, holders could propose under a threshold of 0, but never pass anything.
    return largest([1n, adapts && half < threshold ? half : threshold])
  }
  const needed = largest(places.treasuries.map(neededBy))
  // Tokens that pass between holders make no lock worse. With no payments, the question is about the present.
  if (left < needed) return lost > 0n || payments.length === 0 ? { kind: 'locked', left, needed } : undefined

  const kept = places.senderBalance - sum(paid.values()) + (paid.get(sender) ?? 0n)
  const received = [...paid].filter(([address]) => !isLost(address)).map(([, amount]) => amount)
  // Nothing says who holds the rest, so at best one recipient holds it all.
  const strongest = largest([kept, ...received]) + before - places.senderBalance
  return strongest < needed ? { kind: 'scattered', left, needed } : undefined
}
