import type { Entry } from '../../waku/channel/channel.ts'
import { verdictOf } from '../protocol/contract-signatures.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { DecodedWithdrawal, PollEntry } from '../protocol/verify.ts'
import { supersedes, type ChainReads } from './eligibility.ts'
import { isTimely, type HistoryJudgement } from './history.ts'

export type WithdrawalEntry = Entry<DecodedWithdrawal>

/**
 * Only a withdrawal that was stored by the close takes effect, or an author could void a result that they dislike.
 * One whose time this reader cannot judge is `claimed`: it is shown, and changes nothing.
 */
export function findWithdrawal(
  poll: PollTerms,
  entries: Iterable<Entry<PollEntry>>,
  { contractSignatures }: ChainReads,
  { open, history }: { open: boolean; history: HistoryJudgement },
): { withdrawal?: WithdrawalEntry; claimedWithdrawal?: WithdrawalEntry } {
  const signed = [...entries]
    .filter((entry): entry is WithdrawalEntry => entry.value.kind === 'withdrawal')
    .filter(
      ({ id, value }) => value.timestamp <= poll.endTime && (value.ecdsa || verdictOf(contractSignatures.get(id))),
    )
    .sort((a, b) => (supersedes(a.value, b.value) ? -1 : 1))
  const withdrawal = signed.find((entry) => open || isTimely(poll, entry))
  if (withdrawal) return { withdrawal }
  return history.knowsDeadline || history.loading ? {} : { claimedWithdrawal: signed[0] }
}
