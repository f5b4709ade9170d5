import type { Entry } from '../../waku/channel/channel.ts'
import { verdictOf } from '../protocol/contract-signatures.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { DecodedWithdrawal, PollEntry } from '../protocol/verify.ts'
import { supersedes, type ChainReads } from './eligibility.ts'
import { isTimely, type HistoryJudgement } from './history.ts'

export type WithdrawalEntry = Entry<DecodedWithdrawal>

interface Withdrawals {
  withdrawal?: WithdrawalEntry
  claimedWithdrawal?: WithdrawalEntry
  /** The claimed one was stored in time, and only its signature is in question. */
  mayBeWithdrawn?: boolean
}

/**
 * Only a withdrawal that was stored by the close takes effect, or an author could void a result that they dislike.
 * One is `claimed` if this reader cannot judge its time, or can ask the author's contract wallet only as it is today.
 */
export function findWithdrawal(
  poll: PollTerms,
  entries: Iterable<Entry<PollEntry>>,
  { contractSignatures }: ChainReads,
  { open, history }: { open: boolean; history: HistoryJudgement },
): Withdrawals {
  const isSigned = ({ id, value }: WithdrawalEntry): boolean =>
    value.ecdsa || verdictOf(contractSignatures.get(id)) === true
  const plausible = [...entries]
    .filter((entry): entry is WithdrawalEntry => entry.value.kind === 'withdrawal')
    .filter(({ value }) => value.timestamp <= poll.endTime)
    .filter((entry) => isSigned(entry) || contractSignatures.get(entry.id)?.today)
    .sort((a, b) => (supersedes(a.value, b.value) ? -1 : 1))
  const inTime = plausible.filter((entry) => open || isTimely(poll, entry))
  const withdrawal = inTime.find(isSigned)
  if (withdrawal) return { withdrawal }
  if (inTime[0]) return { claimedWithdrawal: inTime[0], mayBeWithdrawn: true }
  return history.knowsDeadline || history.loading ? {} : { claimedWithdrawal: plausible[0] }
}
