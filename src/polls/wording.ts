import { formatAmount } from '../chain/amount.ts'
import { counted } from '../ui/format/text.ts'
import { formatMoment, formatSpan } from '../ui/format/time.ts'
import { tokenWords, type Units } from '../ui/format/token-amount.ts'
import type { Method } from './count.ts'
import type { Mark } from './rules/basis.ts'
import type { Objection } from './rules/dispute.ts'
import type { PollTerms } from './protocol/poll.ts'
import type { IncompleteReason, Phase } from './rules/result.ts'

/** What the pages say about a poll, in a voter's words. */

export const methodWords: Record<Method, { name: string; rule: string; prompt: string }> = {
  single: { name: 'Single choice', rule: 'Each voter picks one answer.', prompt: 'Choose one answer' },
  approval: {
    name: 'Approval',
    rule: 'Each voter picks any number of answers, and each gets their full vote.',
    prompt: 'Choose every answer that you approve of',
  },
  ranked: {
    name: 'Ranked choice',
    rule: 'Voters rank the answers. The last drops out, round by round, until one has a majority.',
    prompt: 'Choose answers in order, favourite first',
  },
  copeland: {
    name: 'Head to head',
    rule: 'Voters rank the answers. Each answer meets every other, and the one with the most wins takes it.',
    prompt: 'Choose answers in order, favourite first',
  },
  split: { name: 'Split vote', rule: 'Voters divide their vote among the answers.', prompt: 'Divide your vote' },
  quadratic: {
    name: 'Quadratic',
    rule: 'Voters divide their vote, and many small supporters outweigh one large one.',
    prompt: 'Divide your vote',
  },
}

export const phaseWords: Record<Phase, { name: string; tone: string; sentence: string }> = {
  open: { name: 'Open', tone: 'good', sentence: 'Voting is open, so these numbers can still change.' },
  closed: {
    name: 'Closed',
    tone: '',
    sentence: 'Voting has ended. This is your browser’s own count; the author has not certified a result.',
  },
  certified: {
    name: 'Certified',
    tone: 'accent',
    sentence: 'The author has signed the result, and your browser has found nothing against it.',
  },
  witnessed: {
    name: 'Witnessed',
    tone: 'accent',
    sentence:
      'A witness that this site names has signed the result in the author’s place, and your browser has found nothing against it.',
  },
  disputed: {
    name: 'Disputed',
    tone: 'bad',
    sentence: 'Something speaks against the signed result. These numbers are your browser’s.',
  },
}

export function doubtWords({ kind, count, cause }: IncompleteReason): string {
  switch (kind) {
    case 'loading':
      return 'Ballots are still being read and checked, so the count is partial.'
    case 'settling':
      return 'The poll has just closed. Ballots sent at the last moment may still arrive.'
    case 'nodes':
      return 'Part of the network is not answering, so some ballots may be missing.'
    case 'forgotten':
      return 'The network has forgotten part of this poll. Ballots from that time are counted only if a browser that kept them has sent them again.'
    case 'missing':
      return `${counted(count ?? 0, 'ballot')} of the certified result did not reach this browser yet.`
    case 'partial':
      return 'The author did not see the whole poll, and has signed only a partial certificate. Ballots may be missing, so there is no winner.'
    case 'unseen':
      return `Your browser was following this poll when it closed, and did not see ${counted(count ?? 0, 'ballot')} of the certified result before then.`
    case 'contested':
      return `Somebody says that the certificate leaves out ${counted(count ?? 0, 'ballot')}, which could change the outcome.`
    case 'sealed':
      return `The result is still sealed. ${cause ?? 'The ballots open about a minute after the close.'}`
    case 'unsealing':
      return `This count is provisional until your browser has opened ${counted(count ?? 0, 'more lock')}.`
    case 'withdrawal':
      return 'The author may have withdrawn this poll. Confirming that needs an RPC that keeps old state.'
    case 'rpcs':
      return cause ?? ''
    case 'chain':
      return `${count ? `${counted(count, 'ballot')} could not be checked` : 'Voting power is unknown'}. ${cause}`
  }
}

export const objectionWords: Record<Objection['kind'], string> = {
  omitted: 'Left out of the certificate, though it was in time',
  dropped: 'On a roll that the author signed before, and missing from this one',
  contested: 'Sent again by somebody who says that it was in time',
  late: 'In the certificate, though it came after the close',
  invalid: 'In the certificate, though it is not valid',
  totals: 'The certified totals, or the number of ballots, are not what your browser counts.',
  shortened: 'The author had signed a roll with ballots that this one lacks. They have not reached your browser.',
  witness: 'A witness that this site names has signed other ballots.',
}

export const markWords: Record<Mark, string> = {
  word: 'In time on the word of whoever signed the result',
  adopted: 'Adopted: the author did not see it in time, and took another browser’s word',
  'one-node': 'Only one of the network’s nodes has it as in time',
}

export function closingWords(endTime: number, now: number): string {
  return now <= endTime ? `Closes in ${formatSpan(endTime - now)}` : `Closed ${formatMoment(endTime)}`
}

export { tokenWords, type Units }

/** A weight, or a score with its `scale`: tokens in a weighted poll, and otherwise votes. */
export function weightWords(poll: PollTerms, weight: bigint, token: Units | undefined, scale = 1n): string {
  const hundredths = (weight * 100n) / scale
  if (!poll.weighted) return `${formatAmount(hundredths, 2)} ${hundredths === 100n ? 'vote' : 'votes'}`
  return token ? tokenWords(hundredths, { ...token, decimals: token.decimals + 2 }) : tokenWords(weight / scale, token)
}
