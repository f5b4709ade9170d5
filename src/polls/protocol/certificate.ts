import { keccak_256 } from '@noble/hashes/sha3'
import { fromHex, toHex } from '../../chain/bytes.ts'
import type { TypedData } from '../../chain/signatures/typed-data.ts'
import { chunked } from '../../async/chunk.ts'
import { schemaOf, type PollTerms } from './poll.ts'

/** The roll lists the digests of the counted ballots in ascending order. A page of it fits one message. */
export const rollPageSize = 3500
export const maxRollPages = 300

/**
 * A signed roll is of one of three kinds. With neither `partial` nor `witness`, it is the author's whole certificate.
 * A partial certificate has no totals and no winners.
 */
export interface CertificateTerms {
  timestamp: number
  ballots: number
  winners: number[]
  /** The scores in decimal, joined by commas. In fixed point they can outgrow a `uint256`. */
  totals: string
  pageHashes: string[]
  /** The author's history was not whole. The last `adopted` digests are of ballots that others sent after the close. */
  partial?: { adopted: number }
  /** The account that signed it as a witness. */
  witness?: string
}

export interface Certificate extends CertificateTerms {
  signature: string
}

export interface CertificatePage {
  certificate: Certificate
  page: number
  roll: string[]
}

export function signerOf(poll: PollTerms, { witness }: CertificateTerms): string {
  return witness ?? poll.owner
}

function hashDigests(digests: string[]): string {
  const hash = keccak_256.create()
  for (const digest of digests) hash.update(fromHex(digest))
  return toHex(hash.digest())
}

/** Cuts a roll that is already in order. A poll with no ballots still has one, empty, page. */
function rollPages(roll: string[]): string[][] {
  return roll.length === 0 ? [[]] : chunked(roll, rollPageSize)
}

export function pageHashesOf(roll: string[]): string[] {
  return rollPages(roll).map(hashDigests)
}

export function certificatePages(certificate: Certificate, roll: string[]): CertificatePage[] {
  return rollPages(roll).map((part, page) => ({ certificate, page, roll: part }))
}

/** The typed data of each kind has a name of its own, so that no signature passes for another kind. */
export function certificateData(poll: PollTerms, id: string, terms: CertificateTerms): TypedData {
  const { ballots, totals, winners, timestamp, partial, witness } = terms
  const common = { question: poll.question, ballots, ballotsHash: hashDigests(terms.pageHashes), poll: id, timestamp }
  if (partial) {
    const fields = 'string question,uint32 ballots,uint32 adopted,bytes32 ballotsHash,bytes32 poll,uint64 timestamp'
    return { ...schemaOf(poll, 'PartialResult', fields), message: { ...common, adopted: partial.adopted } }
  }
  const outcome = winners.map((winner) => poll.answers[winner] ?? `#${winner}`).join('; ')
  const message = { ...common, outcome, totals, winners }
  const fields =
    'string question,string outcome,uint32 ballots,string totals,uint32[] winners,bytes32 ballotsHash,bytes32 poll,' +
    'uint64 timestamp'
  return witness
    ? { ...schemaOf(poll, 'Witness', `${fields},address witness`), message: { ...message, witness } }
    : { ...schemaOf(poll, 'Result', fields), message }
}
