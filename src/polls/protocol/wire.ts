import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { concatBytes } from '@noble/hashes/utils'
import { bytesToUint, fromHex, maxPollSignatureBytes, toHex, toSafeNumber, uintToBytes } from '../../chain/bytes.ts'
import { countCharacters } from '../../ui/format/text.ts'
import { chunked } from '../../async/chunk.ts'
import type { Ballot } from './ballot.ts'
import { hashDigests, maxRollPages, rollPageSize, type CertificatePage } from './certificate.ts'
import { methods } from '../count.ts'
import { formatVersion, latestTime, limits, pollProblem, visibilities, type Poll } from './poll.ts'
import * as pb from './polls_pb.ts'

export class NewerFormatError extends Error {
  override name = 'NewerFormatError'
}

/** What one message on a poll's topic holds. */
export interface PollMessage {
  ballots: Ballot[]
  /** The sender holds the ballots as timely, and a certificate leaves them out. */
  omitted?: boolean
  opening?: Poll
  /** The poll again, for those who have only its short link. */
  text?: Poll
  certificate?: CertificatePage
}

const sources = ['balance', 'checkpoints'] as const

function expect(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem)
}

function pick<T>(options: readonly T[], index: number): T {
  const option = options[index]
  if (option === undefined) throw new NewerFormatError('It uses an option that this version does not know.')
  return option
}

function expectVersion(version: number): void {
  if (version > formatVersion) throw new NewerFormatError(`It has format version ${version}.`)
  expect(version === formatVersion, 'It has no format version.')
}

function readSignature(bytes: Uint8Array): string {
  expect(bytes.length <= maxPollSignatureBytes, 'The signature is too long.')
  return toHex(bytes)
}

function readTime(value: bigint): number {
  expect(value <= latestTime, 'A time is impossible.')
  return Number(value)
}

export function pollToWire(poll: Poll): pb.PollInit {
  return create(pb.PollInitSchema, {
    version: formatVersion,
    app: poll.app,
    owner: fromHex(poll.owner),
    timestamp: BigInt(poll.timestamp),
    question: poll.question,
    description: poll.description,
    answers: poll.answers,
    method: methods.indexOf(poll.method),
    pollType: poll.weighted ? 0 : 1,
    minToken: uintToBytes(poll.minToken),
    quorum: uintToBytes(poll.quorum),
    endTime: BigInt(poll.endTime),
    chainId: BigInt(poll.chainId),
    token: fromHex(poll.token ?? '0x'),
    source: sources.indexOf(poll.source),
    block: BigInt(poll.block),
    blockHash: fromHex(poll.blockHash),
    timepoint: poll.timepoint,
    visibility: visibilities.indexOf(poll.visibility),
    keyHash: fromHex(poll.keyHash ?? '0x'),
    signature: fromHex(poll.signature),
  })
}

/** Throws unless the poll keeps every rule. Its signature is checked elsewhere. */
export function pollFromWire(wire: pb.PollInit): Poll {
  expectVersion(wire.version)
  const poll: Poll = {
    app: wire.app,
    owner: toHex(wire.owner, 20),
    timestamp: readTime(wire.timestamp),
    question: wire.question,
    description: wire.description,
    answers: wire.answers,
    method: pick(methods, wire.method),
    weighted: pick([true, false], wire.pollType),
    minToken: bytesToUint(wire.minToken),
    quorum: bytesToUint(wire.quorum),
    endTime: readTime(wire.endTime),
    chainId: toSafeNumber(wire.chainId),
    token: wire.token.length > 0 ? toHex(wire.token, 20) : undefined,
    source: pick(sources, wire.source),
    block: toSafeNumber(wire.block),
    blockHash: toHex(wire.blockHash, 32),
    timepoint: wire.timepoint,
    visibility: pick(visibilities, wire.visibility),
    keyHash: wire.keyHash.length > 0 ? toHex(wire.keyHash, 32) : undefined,
    signature: readSignature(wire.signature),
  }
  const problem = pollProblem(poll)
  expect(!problem, problem!)
  return poll
}

export function encodePoll(poll: Poll): Uint8Array {
  return toBinary(pb.PollInitSchema, pollToWire(poll))
}

export function decodePoll(bytes: Uint8Array): Poll {
  return pollFromWire(fromBinary(pb.PollInitSchema, bytes))
}

function ballotToWire(id: string, ballot: Ballot): pb.TimedPollVote {
  return create(pb.TimedPollVoteSchema, {
    version: formatVersion,
    id: fromHex(id),
    voter: fromHex(ballot.voter),
    timestamp: BigInt(ballot.timestamp),
    ...(ballot.choice.length === 1 ? { answer: ballot.choice[0] } : { choice: ballot.choice }),
    tokenAmount: uintToBytes(ballot.amount),
    reason: ballot.reason,
    signature: fromHex(ballot.signature),
  })
}

function ballotFromWire(id: string, wire: pb.TimedPollVote): Ballot {
  expectVersion(wire.version)
  expect(toHex(wire.id) === id, 'It belongs to another poll.')
  expect(wire.choice.length <= limits.answers, 'The choice is too long.')
  expect(countCharacters(wire.reason) <= limits.reason, 'The reason is too long.')
  return {
    voter: toHex(wire.voter, 20),
    timestamp: readTime(wire.timestamp),
    choice: wire.choice.length > 0 ? wire.choice : [wire.answer],
    amount: bytesToUint(wire.tokenAmount),
    reason: wire.reason,
    signature: readSignature(wire.signature),
  }
}

/** An upper bound on a ballot's bytes in a message. */
export function ballotSize({ signature, reason, choice }: Ballot): number {
  return 115 + signature.length / 2 + reason.length * 3 + choice.length * 5
}

function certificateToWire(id: string, { certificate, page, roll }: CertificatePage): pb.Certificate {
  return create(pb.CertificateSchema, {
    ...certificate,
    version: formatVersion,
    poll: fromHex(id),
    timestamp: BigInt(certificate.timestamp),
    pageHashes: certificate.pageHashes.map(fromHex),
    signature: fromHex(certificate.signature),
    witness: fromHex(certificate.witness ?? '0x'),
    adopted: certificate.partial?.adopted,
    page,
    roll: concatBytes(...roll.map(fromHex)),
  })
}

function certificateFromWire(id: string, message: pb.PollMessage): CertificatePage | undefined {
  const wire = message.certificate ?? message.partialCertificate ?? message.witnessStatement
  if (!wire) return undefined
  const { ballots, winners, totals, page, adopted } = wire
  const isPartial = wire === message.partialCertificate
  expectVersion(wire.version)
  expect(toHex(wire.poll) === id, 'It belongs to another poll.')
  expect(wire.pageHashes.length <= maxRollPages && winners.length <= limits.answers, 'It is too long.')
  const wellFormed = isPartial
    ? totals === '' && winners.length === 0 && adopted <= ballots
    : /^[\d,]{1,16000}$/.test(totals)
  expect(wire.roll.length <= 32 * rollPageSize && wellFormed, 'It is malformed.')
  const pageHashes = wire.pageHashes.map((hash) => toHex(hash, 32))
  const roll = chunked([...wire.roll], 32).map((digest) => toHex(Uint8Array.from(digest), 32))
  expect(hashDigests(roll) === pageHashes[page], 'The page is not part of the signed roll.')
  const pages = Math.max(1, Math.ceil(ballots / rollPageSize))
  const fits = pageHashes.length === pages && roll.length === Math.min(rollPageSize, ballots - page * rollPageSize)
  expect(fits, 'The roll is not as long as the number of ballots.')
  const signature = readSignature(wire.signature)
  return {
    certificate: {
      timestamp: readTime(wire.timestamp),
      ballots,
      winners,
      totals,
      pageHashes,
      signature,
      ...(isPartial && { partial: { adopted } }),
      ...(wire === message.witnessStatement && { witness: toHex(wire.witness, 20) }),
    },
    page,
    roll,
  }
}

export function encodeMessage(id: string, message: Partial<PollMessage>): Uint8Array {
  const { ballots = [], omitted, opening, text, certificate } = message
  const { partial, witness } = certificate?.certificate ?? {}
  const field = partial ? 'partialCertificate' : witness ? 'witnessStatement' : 'certificate'
  return toBinary(
    pb.PollMessageSchema,
    create(pb.PollMessageSchema, {
      ballots: ballots.map((ballot) => ballotToWire(id, ballot)),
      opening: opening && pollToWire(opening),
      omitted,
      text: text && pollToWire(text),
      [field]: certificate && certificateToWire(id, certificate),
    }),
  )
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

/** More than fit in a message when each has a real signature. The rest would only cost time. */
const mostBallots = 2000

/** Never throws: gives the well-formed parts, so that one bad ballot in a pack costs no other. */
export function decodeMessage(id: string, bytes: Uint8Array): PollMessage {
  const wire = attempt(() => fromBinary(pb.PollMessageSchema, bytes, { readUnknownFields: false }))
  const { ballots = [], omitted, opening, text } = wire ?? {}
  return {
    ballots: ballots.slice(0, mostBallots).flatMap((ballot) => attempt(() => ballotFromWire(id, ballot)) ?? []),
    opening: opening && attempt(() => pollFromWire(opening)),
    omitted,
    text: text && attempt(() => pollFromWire(text)),
    certificate: wire && attempt(() => certificateFromWire(id, wire)),
  }
}
