import type { TypedDataSchema } from '../../chain/signatures/struct-hasher.ts'
import { sha256 } from '@noble/hashes/sha2'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { fieldsOf, schemaOf, type PollTerms } from './poll.ts'
import { signedAmount, signedTime } from './signed-words.ts'

export interface BallotTerms {
  voter: string
  /** The voter's claim. It orders their own ballots, and proves nothing about the deadline. */
  timestamp: number
  choice: number[]
  /** The tokens put behind the choice, in a weighted poll. Otherwise 0. */
  amount: bigint
  reason: string
  /** In a sealed poll. Until the ballot has been opened, its choice and its reason are empty. */
  sealed?: SealedVote
}

export interface SealedVote {
  /** The EIP-712 hash of the `Vote` that the wallet showed. */
  commitment: string
  /** The ballot's key, locked to the poll's round. */
  lock: string
  /** The choice and the reason, encrypted with that key. */
  box: string
}

export const voteFields = fieldsOf('string answer,string reason,uint32[] choice,bytes32 salt')

export interface Ballot extends BallotTerms {
  signature: string
}

/** Whether two ballots agree in everything that is signed, and in the signature. */
export function isSameBallot(a: Ballot, b: Ballot): boolean {
  return (
    a.signature === b.signature &&
    a.voter === b.voter &&
    a.timestamp === b.timestamp &&
    a.amount === b.amount &&
    a.reason === b.reason &&
    a.choice.length === b.choice.length &&
    a.choice.every((value, index) => value === b.choice[index]) &&
    a.sealed?.commitment === b.sealed?.commitment &&
    a.sealed?.lock === b.sealed?.lock &&
    a.sealed?.box === b.sealed?.box
  )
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
  const tail = 'bytes32 poll,address voter,uint64 timestamp'
  if (poll.seal) {
    const fields = `string question,Vote vote,string amount,string closes,bytes32 sealHash,${tail}`
    const schema = schemaOf(poll, 'SealedBallot', fields)
    return { ...schema, types: { ...schema.types, Vote: voteFields } }
  }
  const amount = poll.units ? 'string amount,string closes' : 'uint256 amount'
  return schemaOf(poll, 'Ballot', `string question,string answer,${amount},string reason,uint32[] choice,${tail}`)
}

/** A sealed ballot's `vote` is given as its hash, which is all that a reader has before the close. */
export function ballotMessage(poll: PollTerms, id: string, ballot: BallotTerms): Record<string, unknown> {
  const { amount, reason, choice, voter, timestamp, sealed } = ballot
  const { question } = poll
  const readable = poll.units && {
    amount: poll.weighted || amount > 0n ? signedAmount(poll, amount) : 'one vote',
    closes: signedTime(poll.endTime),
  }
  if (!sealed) {
    return {
      question,
      answer: choiceInWords(poll, choice),
      amount,
      ...readable,
      reason,
      choice,
      poll: id,
      voter,
      timestamp,
    }
  }
  const sealHash = toHex(sha256(fromHex(sealed.lock + sealed.box.slice(2))))
  return { question, vote: sealed.commitment, ...readable, sealHash, poll: id, voter, timestamp }
}

/** The bytes that each answer takes in a box. */
export const slotBytes = ({ method }: PollTerms): number => (method === 'split' || method === 'quadratic' ? 4 : 1)

/** A box has the choice's length, a slot for each answer, the reason's length in two bytes, and room for the reason. */
export function boxBytes(poll: PollTerms): number {
  return 1 + poll.answers.length * slotBytes(poll) + 2 + poll.seal!.reasonBytes
}

/** Whether the ballot is sealed if the poll is, and has the size that all of the poll's ballots have. */
export function fitsSeal(poll: PollTerms, { sealed }: BallotTerms): boolean {
  return poll.seal ? sealed?.box.length === 2 + 2 * boxBytes(poll) : !sealed
}
