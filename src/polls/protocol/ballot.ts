import type { TypedDataSchema } from '../../chain/signatures/struct-hasher.ts'
import { schemaOf, type PollTerms } from './poll.ts'

export interface BallotTerms {
  voter: string
  /** The voter's claim. It orders their own ballots, and proves nothing about the deadline. */
  timestamp: number
  choice: number[]
  /** The tokens put behind the choice, in a weighted poll. Otherwise 0. */
  amount: bigint
  reason: string
}

export interface Ballot extends BallotTerms {
  signature: string
}

/** The choice as the wallet shows it. It is signed, so this wording is part of the protocol. */
export function choiceInWords({ method, answers }: Pick<PollTerms, 'method' | 'answers'>, choice: number[]): string {
  const word = (answer: number): string => answers[answer] ?? `#${answer}`
  if (method === 'ranked' || method === 'copeland') return choice.map((one, i) => `${i + 1}. ${word(one)}`).join('; ')
  if (method === 'split' || method === 'quadratic') {
    return choice.flatMap((share, answer) => (share > 0 ? [`${word(answer)}: ${share}`] : [])).join('; ')
  }
  return choice.map(word).join('; ')
}

export function ballotSchema(poll: PollTerms): TypedDataSchema {
  return schemaOf(
    poll,
    'Ballot',
    'string question,string answer,uint256 amount,string reason,uint32[] choice,bytes32 poll,address voter,' +
      'uint64 timestamp',
  )
}

export function ballotMessage(poll: PollTerms, id: string, ballot: BallotTerms): Record<string, unknown> {
  const { amount, reason, choice, voter, timestamp } = ballot
  const answer = choiceInWords(poll, choice)
  return { question: poll.question, answer, amount, reason, choice, poll: id, voter, timestamp }
}
