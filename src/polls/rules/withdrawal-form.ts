import { readLink, shortPath, type PollRef } from '../protocol/link.ts'
import type { WithdrawalTerms } from '../protocol/withdrawal.ts'
import { cleanLine } from './poll-form.ts'

/** Throws an error that says what to mend. */
export function readWithdrawalForm(
  poll: PollRef,
  typedReason: string,
  typedLink: string,
): Omit<WithdrawalTerms, 'timestamp'> {
  const reason = cleanLine(typedReason)
  if (typedLink.trim() === '') return { reason, replacement: '' }
  const code = typedLink.split('#/poll/')[1]
  if (!code) throw new Error('The replacement must be the link of a poll.')
  const replacement = readLink(code)
  if (replacement.id === poll.id) throw new Error('A poll cannot replace itself.')
  if (replacement.key && !poll.key)
    throw new Error('The replacement is private, and its link would become public here.')
  return { reason, replacement: shortPath(replacement).slice('/poll/'.length) }
}
