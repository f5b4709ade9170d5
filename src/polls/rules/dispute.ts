import type { Entry } from '../../waku/channel/channel.ts'
import type { Certificate } from '../protocol/certificate.ts'
import type { Tally } from '../methods/tally.ts'
import {
  isUndecided,
  supersedes,
  type BallotEntry,
  type ChainReads,
  type Counted,
  type Excluded,
} from './eligibility.ts'
import type { DecodedPage } from '../protocol/verify.ts'

/** The author's latest certificate, with as much of its roll as has arrived. */
export interface AssembledCertificate {
  certificate: Certificate
  pages: Entry<DecodedPage>[]
  roll: Set<string>
  whole: boolean
}

export type Objection = { kind: 'omitted' | 'late' | 'invalid'; entry: BallotEntry } | { kind: 'totals' }

/** An author may certify again to mend a mistake. As with ballots, the later signed time wins. */
export function latestCertificate(
  held: Entry<DecodedPage>[],
  { contractSignatures }: ChainReads,
): AssembledCertificate | undefined {
  const genuine = held.filter(({ value }) => {
    const verdict = contractSignatures.get(value.checkId)
    return value.ecdsa || (verdict?.known && verdict.value)
  })
  const rank = ({ value }: Entry<DecodedPage>): { timestamp: number; digest: string } => ({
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

interface OwnCount {
  counted: Counted[]
  excluded: Excluded[]
  tally: Tally
  /** This browser has every timely ballot. */
  sawAll: boolean
  loading: boolean
}

/** Compares the record with this browser's own count. `missing` is how many of its ballots have not arrived. */
export function findObjections(
  { certificate, roll, whole }: AssembledCertificate,
  { counted, excluded, tally, sawAll, loading }: OwnCount,
): { objections: Objection[]; missing: number } {
  const objections: Objection[] = []
  const unseen = new Set(roll)
  const omittedVoters = new Set<string>()
  // A voter's later ballot, which the roll has, may be on its way or waiting for the chain.
  const pending = new Set(
    excluded.flatMap((one) => (isUndecided(one) && roll.has(one.entry.value.digest) ? one.entry.value.voter : [])),
  )
  for (const { entry } of counted) {
    if (unseen.delete(entry.value.digest) || !whole) continue
    if (!loading && !pending.has(entry.value.voter)) objections.push({ kind: 'omitted', entry })
    omittedVoters.add(entry.value.voter)
  }

  // A forged copy has the digest of the real ballot, and says nothing about it.
  const listed = excluded.filter(({ entry, why }) => why !== 'signature' && unseen.has(entry.value.digest))
  const undecided = listed.filter(isUndecided)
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
  // An author could hold back a ballot or a page for ever. Whoever has the whole history need not wait for it.
  const decided = !excluded.some(
    (one) => isUndecided(one) && (one.entry.value.ecdsa || roll.has(one.entry.value.digest)),
  )
  const judged = decided && !loading && (sawAll || missing === 0)
  if ((!agrees || unseen.size > 0) && judged && objections.length === 0) objections.push({ kind: 'totals' })
  return { objections, missing }
}
