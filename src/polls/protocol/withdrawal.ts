import type { TypedData } from '../../chain/signatures/typed-data.ts'
import { limits, lineProblem, schemaOf, type PollTerms } from './poll.ts'

export interface WithdrawalTerms {
  timestamp: number
  reason: string
  /** The code of a short link to the poll that takes this one's place, or empty. */
  replacement: string
}

export interface Withdrawal extends WithdrawalTerms {
  signature: string
}

export function withdrawalProblem({ reason, replacement }: WithdrawalTerms): string | undefined {
  if (!/^[\w-]{0,92}$/.test(replacement)) return 'The replacement is not a short link.'
  return lineProblem('The reason', reason, limits.reason)
}

export function withdrawalData(
  poll: PollTerms,
  id: string,
  { reason, replacement, timestamp }: WithdrawalTerms,
): TypedData {
  return {
    ...schemaOf(poll, 'Withdrawal', 'string question,string reason,string replacement,bytes32 poll,uint64 timestamp'),
    message: { question: poll.question, reason, replacement, poll: id, timestamp },
  }
}
