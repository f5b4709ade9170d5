import { keccak_256 } from '@noble/hashes/sha3'
import { fromHex, toHex } from '../../chain/bytes.ts'
import type { TypedDataSchema } from '../../chain/signatures/struct-hasher.ts'
import { chunked } from '../../async/chunk.ts'
import type { Tally } from '../methods/tally.ts'
import { schemaOf, type PollTerms } from './poll.ts'

/** The roll lists the digests of the counted ballots in ascending order. A page of it fits one message. */
export const rollPageSize = 3500
export const maxRollPages = 300

export interface CertificateTerms {
  timestamp: number
  ballots: number
  winners: number[]
  /** The scores in decimal, joined by commas. In fixed point they can outgrow a `uint256`. */
  totals: string
  pageHashes: string[]
}

export interface Certificate extends CertificateTerms {
  signature: string
}

export function hashDigests(digests: string[]): string {
  const hash = keccak_256.create()
  for (const digest of digests) hash.update(fromHex(digest))
  return toHex(hash.digest())
}

/** A poll with no ballots still has one, empty, page. */
export function rollPages(digests: string[]): string[][] {
  return digests.length === 0 ? [[]] : chunked(digests.toSorted(), rollPageSize)
}

export function certificateTerms(digests: string[], { scores, winners }: Tally, timestamp: number): CertificateTerms {
  const pageHashes = rollPages(digests).map(hashDigests)
  return { timestamp, ballots: digests.length, winners, totals: scores.join(), pageHashes }
}

export function certificateSchema(poll: PollTerms): TypedDataSchema {
  return schemaOf(
    poll,
    'Result',
    'string question,string outcome,uint32 ballots,string totals,uint32[] winners,bytes32 ballotsHash,bytes32 poll,' +
      'uint64 timestamp',
  )
}

export function certificateMessage(poll: PollTerms, id: string, terms: CertificateTerms): Record<string, unknown> {
  const { ballots, totals, winners, timestamp } = terms
  const outcome = winners.map((winner) => poll.answers[winner] ?? `#${winner}`).join('; ')
  const ballotsHash = hashDigests(terms.pageHashes)
  return { question: poll.question, outcome, ballots, totals, winners, ballotsHash, poll: id, timestamp }
}
