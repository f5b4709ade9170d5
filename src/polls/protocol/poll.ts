import { keccak_256 } from '@noble/hashes/sha3'
import { maxUint256, toHex } from '../../chain/bytes.ts'
import type { Snapshot } from '../../chain/power/snapshot.ts'
import { createHasher, type TypedDataSchema } from '../../chain/signatures/struct-hasher.ts'
import { countCharacters } from '../../ui/format/text.ts'
import type { Method } from '../count.ts'
import { hasElectorate } from '../../chain/power/sources.ts'
import { version2Fields, version2Message, version2Problem, type Version2Terms } from './version2.ts'

export const limits = { question: 256, answer: 256, description: 10_000, answers: 100, reason: 1000, symbol: 16 }
export const visibilities = ['listed', 'unlisted', 'private'] as const

/** What an author signs. Addresses and hashes are lower-case hex; times are Unix milliseconds. */
export interface PollTerms extends Snapshot, Version2Terms {
  app: string
  owner: string
  timestamp: number
  question: string
  description: string
  answers: string[]
  method: Method
  /** Whether a ballot weighs its amount of tokens. If not, every ballot weighs 1. */
  weighted: boolean
  minToken: bigint
  /** The least total weight for the result to stand. 0 for none. */
  quorum: bigint
  endTime: number
  visibility: (typeof visibilities)[number]
  /** Binds a private poll to its key, so that nobody can split the voters between two topics. */
  keyHash?: string
}

export interface Poll extends PollTerms {
  signature: string
}

/** The last moment of the year 9999. `Date` fails not far beyond. */
export const latestTime = 253_402_300_799_999

/** Control characters and direction overrides, which could disguise a line in the page or in the wallet. */
export const hiddenCharacters = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu

export function lineProblem(name: string, text: string, limit: number): string | undefined {
  if (text.trim() === '') return `${name} is empty.`
  if (countCharacters(text) > limit) return `${name} is longer than ${limit} characters.`
  return text.search(hiddenCharacters) >= 0 ? `${name} contains a control character.` : undefined
}

export function answersProblem(answers: string[]): string | undefined {
  if (answers.length < 2 || answers.length > limits.answers) return `A poll has 2 to ${limits.answers} answers.`
  for (const [index, answer] of answers.entries()) {
    const problem = lineProblem(`Answer ${index + 1}`, answer, limits.answer)
    if (problem) return problem
    const first = answers.indexOf(answer)
    if (first < index) return `Answers ${first + 1} and ${index + 1} are the same.`
  }
  return undefined
}

export function descriptionProblem(description: string): string | undefined {
  return countCharacters(description) > limits.description
    ? `The description is longer than ${limits.description.toLocaleString('en')} characters.`
    : undefined
}

function termsProblem(poll: PollTerms): string | undefined {
  if (poll.endTime <= poll.timestamp || poll.endTime > latestTime) return 'The closing time is impossible.'
  if (poll.minToken > maxUint256 || poll.quorum > maxUint256) return 'An amount is too large.'
  // A signature cannot tell the zero address from no token, so only one of the two may be valid.
  if (poll.token && BigInt(poll.token) === 0n) return 'Its token is the zero address.'
  const countsTokens = poll.source !== 'balance' || (poll.weighted && !poll.sources)
  if (!poll.token && countsTokens) return 'It counts tokens, but names none.'
  if (poll.minToken > 0n !== (hasElectorate(poll) && !poll.weighted)) return 'Its minimum holding does not fit.'
  if (poll.source === 'balance' && poll.timepoint !== 0n) return 'It counts balances, but names a timepoint.'
  if ((poll.visibility === 'private') !== (poll.keyHash !== undefined)) return 'Its key does not fit its visibility.'
  return undefined
}

/** Why a poll breaks the rules. The same check runs before signing and on receipt. */
export function pollProblem(poll: PollTerms): string | undefined {
  return (
    lineProblem('The question', poll.question, limits.question) ??
    descriptionProblem(poll.description) ??
    answersProblem(poll.answers) ??
    termsProblem(poll) ??
    version2Problem(poll) ??
    (poll.units && lineProblem('The unit', poll.units.symbol, limits.symbol))
  )
}

export const versionOf = ({ units }: Pick<PollTerms, 'units'>): 1 | 2 => (units ? 2 : 1)

type Scope = Pick<PollTerms, 'app' | 'chainId' | 'units'>

/** Reads `string question,uint32 ballots`. */
export function fieldsOf(text: string): { type: string; name: string }[] {
  return text.split(',').map((field) => {
    const [type = '', name = ''] = field.split(' ')
    return { type, name }
  })
}

/** The EIP-712 schema of one kind of message, bound to the app, the format version and the poll's chain. */
export function schemaOf(poll: Scope, name: string, fields: string): TypedDataSchema {
  return {
    domain: { name: poll.app, version: String(versionOf(poll)), chainId: poll.chainId },
    primaryType: name,
    types: { [name]: fieldsOf(fields) },
  }
}

export function pollSchema(poll: Scope): TypedDataSchema {
  if (poll.units) return schemaOf(poll, 'Poll', version2Fields)
  return schemaOf(
    poll,
    'Poll',
    'string question,string[] answers,string description,string method,string pollType,address token,' +
      'uint256 minToken,uint256 quorum,string source,uint64 blockNumber,bytes32 blockHash,uint64 timepoint,' +
      'uint64 endTime,string visibility,bytes32 keyHash,address owner,uint64 timestamp',
  )
}

export function pollMessage(poll: PollTerms): Record<string, unknown> {
  const common = {
    question: poll.question,
    answers: poll.answers,
    description: poll.description,
    method: poll.method,
    pollType: poll.weighted ? 'WEIGHTED' : 'NON_WEIGHTED',
    token: poll.token ?? toHex(new Uint8Array(20)),
    source: poll.source,
    blockNumber: poll.block,
    blockHash: poll.blockHash,
    timepoint: poll.timepoint,
    visibility: poll.visibility,
    keyHash: poll.keyHash ?? toHex(new Uint8Array(32)),
    owner: poll.owner,
  }
  const { minToken, quorum, endTime, timestamp } = poll
  return { ...common, ...(poll.units ? version2Message(poll) : { minToken, quorum, endTime, timestamp }) }
}

/** A poll's id is its EIP-712 digest. */
export function pollId(poll: PollTerms): string {
  return toHex(createHasher(keccak_256, pollSchema(poll))(pollMessage(poll)))
}

export function hashKey(key: Uint8Array): string {
  return toHex(keccak_256(key))
}
