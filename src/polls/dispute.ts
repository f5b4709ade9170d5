import type { Entry } from '../waku/channel.ts'
import type { Certificate } from './certificate.ts'
import type { Tally } from './methods/tally.ts'
import { supersedes, type BallotEntry, type ChainFacts, type Counted, type Excluded } from './tally.ts'
import type { HeldPage } from './verify.ts'

/** The author's latest certificate, with as much of its roll as has arrived. */
export interface CertifiedRecord {
  certificate: Certificate
  pages: Entry<HeldPage>[]
  roll: Set<string>
  whole: boolean
}

export type Objection = { kind: 'omitted' | 'late' | 'invalid'; entry: BallotEntry } | { kind: 'totals' }

/** An author may certify again to mend a mistake. As with ballots, the later signed time wins. */
export function latestRecord(held: Entry<HeldPage>[], { vouched }: ChainFacts): CertifiedRecord | undefined {
  const genuine = held.filter(({ value }) => {
    const verdict = vouched.get(value.proofId)
    return value.ecdsa || (verdict?.known && verdict.value)
  })
  const rank = ({ value }: Entry<HeldPage>): { timestamp: number; digest: string } => ({
    timestamp: value.certificate.timestamp,
    digest: value.digest,
  })
  if (genuine.length === 0) return undefined
  const { certificate, digest } = genuine.reduce((best, one) => (supersedes(rank(one), rank(best)) ? one : best)).value
  const own = genuine.filter(({ value }) => value.digest === digest)
  const pages = [...new Map(own.map((entry) => [entry.value.page, entry])).values()]
  const roll = new Set(pages.flatMap(({ value }) => value.roll))
  return { certificate, pages, roll, whole: pages.length === certificate.pageHashes.length }
}

/** Compares the record with this browser's own count. `missing` is how many of its ballots have not arrived. */
export function findObjections(
  { certificate, roll, whole }: CertifiedRecord,
  { counted, excluded, tally }: { counted: Counted[]; excluded: Excluded[]; tally: Tally },
): { objections: Objection[]; missing: number } {
  const objections: Objection[] = []
  const unseen = new Set(roll)
  const omittedVoters = new Set<string>()
  for (const { entry } of counted) {
    if (unseen.delete(entry.value.digest) || !whole) continue
    objections.push({ kind: 'omitted', entry })
    omittedVoters.add(entry.value.voter)
  }

  // A forged copy has the digest of the real ballot, and says nothing about it.
  const listed = excluded.filter(({ entry, why }) => why !== 'signature' && unseen.has(entry.value.digest))
  const undecided = listed.filter(({ why }) => why === 'unknown' || why === 'checking')
  for (const { entry } of undecided) unseen.delete(entry.value.digest)
  for (const { entry, why } of listed) {
    if (!unseen.delete(entry.value.digest) || (why === 'replaced' && omittedVoters.has(entry.value.voter))) continue
    objections.push({ kind: why === 'late' ? 'late' : 'invalid', entry })
  }

  const missing = unseen.size + (whole ? 0 : Math.max(1, certificate.ballots - roll.size))
  const agrees =
    certificate.ballots === counted.length &&
    certificate.totals === tally.scores.join() &&
    certificate.winners.join() === tally.winners.join()
  if (!agrees && missing === 0 && undecided.length === 0 && objections.length === 0) objections.push({ kind: 'totals' })
  return { objections, missing }
}
