import type { Tally } from '../methods/tally.ts'
import { haveSameRoll, isOnARoll, type AssembledCertificate, type Certificates } from './certificates.ts'
import { isUndecided, type BallotEntry, type Counted, type Excluded } from './eligibility.ts'
import type { HistoryJudgement } from './history.ts'

export type Objection =
  | { kind: 'omitted' | 'dropped' | 'late' | 'invalid' | 'contested'; entry: BallotEntry }
  | { kind: 'totals' | 'shortened' | 'witness'; entry?: undefined }

interface OwnCount {
  counted: Counted[]
  excluded: Excluded[]
  tally: Tally
  history: HistoryJudgement
  /** Some locks have not been opened, so the totals are not final. */
  isUnsealing?: boolean
}

/** The digests on these rolls whose ballots have not arrived. */
export function unaccountedFor(rolls: AssembledCertificate[], ballots: (Counted | Excluded)[]): Set<string> {
  const digests = new Set(rolls.flatMap(({ roll }) => [...roll]))
  for (const ballot of ballots) {
    const forged = 'why' in ballot && (ballot.why === 'signature' || ballot.why === 'unconfirmed')
    if (!forged) digests.delete(ballot.entry.value.digest)
  }
  return digests
}

/** Compares the record with this browser's own count. `missing` is how many of its ballots have not arrived. */
function compareWithCount(
  { certificate, roll, whole }: AssembledCertificate,
  earlier: AssembledCertificate[],
  { counted, excluded, tally, history, isUnsealing }: OwnCount,
): { objections: Objection[]; missing: number } {
  const objections: Objection[] = []
  const unseen = new Set(roll)
  const omittedVoters = new Set<string>()
  // A voter's later ballot, which the roll has, may be on its way or waiting for the chain.
  const pending = new Set(
    excluded.flatMap((one) => (isUndecided(one) && roll.has(one.entry.value.digest) ? one.entry.value.voter : [])),
  )
  for (const { entry } of counted) {
    const { digest, voter } = entry.value
    if (unseen.delete(digest) || !whole) continue
    omittedVoters.add(voter)
    if (history.loading || pending.has(voter)) continue
    if (isOnARoll(earlier, digest)) objections.push({ kind: 'dropped', entry })
    // A partial certificate does not claim to have every ballot.
    else if (!certificate.partial) objections.push({ kind: 'omitted', entry })
  }

  // A forged copy has the digest of the real ballot, and says nothing about it.
  const listed = excluded.filter(({ entry, why }) => why !== 'signature' && unseen.has(entry.value.digest))
  for (const { entry } of listed.filter(isUndecided)) unseen.delete(entry.value.digest)
  for (const { entry, why } of listed) {
    if (!unseen.delete(entry.value.digest)) continue
    if (why === 'replaced' && (certificate.partial || omittedVoters.has(entry.value.voter))) continue
    objections.push({ kind: why === 'late' ? 'late' : 'invalid', entry })
  }

  const missing = unseen.size + (whole ? 0 : Math.max(1, certificate.ballots - roll.size))
  const agrees =
    certificate.partial !== undefined ||
    (certificate.ballots === counted.length &&
      certificate.totals === tally.scores.join() &&
      certificate.winners.join() === tally.winners.join())
  // An author could hold back a ballot or a page for ever. Whoever has the whole history need not wait for it.
  const decided = !excluded.some(
    (one) => isUndecided(one) && (one.entry.value.ecdsa || roll.has(one.entry.value.digest)),
  )
  const judged = decided && !isUnsealing && !history.loading && (history.whole || missing === 0)
  if ((!agrees || unseen.size > 0) && judged && objections.length === 0) objections.push({ kind: 'totals' })
  return { objections, missing }
}

/** Everything that speaks against the record: this browser's count, the author's other rolls, and named witnesses. */
export function findObjections(
  { record, authors, trusted }: Certificates,
  own: OwnCount,
): { objections: Objection[]; missing: number } {
  if (!record) return { objections: [], missing: 0 }
  const differs = ({ certificate }: AssembledCertificate): boolean => !haveSameRoll(certificate, record.certificate)
  const earlier = authors.filter(differs)
  const { objections, missing } = compareWithCount(record, earlier, own)
  // A reader who can tell which ballots were in time needs nobody else's roll to judge this one.
  if (own.history.knowsDeadline || own.history.loading) return { objections, missing }

  if (earlier.length > 0 && record.whole) {
    const lost = unaccountedFor(earlier, [...own.counted, ...own.excluded])
    if ([...lost].some((digest) => !record.roll.has(digest))) objections.push({ kind: 'shortened' })
  }
  if (trusted.some((other) => other.certificate.witness && differs(other))) objections.push({ kind: 'witness' })
  return { objections, missing }
}
