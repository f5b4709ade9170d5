import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { keccak_256 } from '@noble/hashes/sha3'
import { concatBytes } from '@noble/hashes/utils'
import { bytesToUint, fromHex, toHex, uintToBytes } from '../../chain/bytes.ts'
import { countCharacters } from '../../ui/format/text.ts'
import type { Ballot } from './ballot.ts'
import { maxRollPages, rollPageSize, type CertificatePage } from './certificate.ts'
import { limits, type Poll } from './poll.ts'
import { expect, expectVersion, pollFromWire, pollToWire, readSignature, readTime } from './poll-wire.ts'
import { withdrawalProblem, type Withdrawal } from './withdrawal.ts'
import * as pb from './polls_pb.ts'

/** What one message on a poll's topic holds. */
export interface PollMessage {
  ballots: Ballot[]
  /** The sender holds the ballots as timely, and a certificate leaves them out. */
  omitted?: boolean
  opening?: Poll
  /** The poll again, for those who have only its short link. */
  text?: Poll
  certificate?: CertificatePage
  /** Said to be the beacon's signature on the poll's round. */
  beaconSignature?: string
  /** Said to be keys of sealed ballots. See `ballot-keys.ts`. */
  ballotKeys?: string
  withdrawal?: Withdrawal
}

export function encodePoll(poll: Poll): Uint8Array {
  return toBinary(pb.PollInitSchema, pollToWire(poll))
}

export function decodePoll(bytes: Uint8Array): Poll {
  return pollFromWire(fromBinary(pb.PollInitSchema, bytes))
}

function ballotToWire(id: string, ballot: Ballot): pb.TimedPollVote {
  const { sealed, choice, reason, amount } = ballot
  // A sealed ballot's amount is padded, so that all have one size.
  const content = sealed
    ? {
        version: 2,
        tokenAmount: fromHex(`0x${amount.toString(16).padStart(64, '0')}`),
        commitment: fromHex(sealed.commitment),
        lock: fromHex(sealed.lock),
        box: fromHex(sealed.box),
      }
    : {
        version: 1,
        tokenAmount: uintToBytes(amount),
        reason,
        ...(choice.length === 1 ? { answer: choice[0] } : { choice }),
      }
  return create(pb.TimedPollVoteSchema, {
    ...content,
    id: fromHex(id),
    voter: fromHex(ballot.voter),
    timestamp: BigInt(ballot.timestamp),
    signature: fromHex(ballot.signature),
  })
}

function ballotFromWire(id: string, wire: pb.TimedPollVote): Ballot {
  expectVersion(wire.version, 2)
  expect(toHex(wire.id) === id, 'It belongs to another poll.')
  expect(wire.choice.length <= limits.answers, 'The choice is too long.')
  expect(countCharacters(wire.reason) <= limits.reason, 'The reason is too long.')
  const ballot = {
    voter: toHex(wire.voter, 20),
    timestamp: readTime(wire.timestamp),
    choice: wire.choice.length > 0 ? wire.choice : [wire.answer],
    amount: bytesToUint(wire.tokenAmount),
    reason: wire.reason,
    signature: readSignature(wire.signature),
  }
  if (wire.version === 1) return ballot
  const sealed = { commitment: toHex(wire.commitment, 32), lock: toHex(wire.lock, 128), box: toHex(wire.box) }
  return { ...ballot, choice: [], reason: '', sealed }
}

function withdrawalFromWire({ timestamp, reason, replacement, signature }: pb.Withdrawal): Withdrawal {
  const withdrawal = { timestamp: readTime(timestamp), reason, replacement, signature: readSignature(signature) }
  expect(!withdrawalProblem(withdrawal), 'It is malformed.')
  return withdrawal
}

/** An upper bound on a ballot's bytes in a message. */
export function ballotSize({ signature, reason, choice, sealed }: Ballot): number {
  if (sealed) return 285 + (signature.length + sealed.box.length) / 2
  return 115 + signature.length / 2 + reason.length * 3 + choice.length * 5
}

function certificateToWire(id: string, { certificate, page, roll }: CertificatePage): pb.Certificate {
  return create(pb.CertificateSchema, {
    ...certificate,
    version: 1,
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
  expectVersion(wire.version, 1)
  expect(toHex(wire.poll) === id, 'It belongs to another poll.')
  expect(wire.pageHashes.length <= maxRollPages && winners.length <= limits.answers, 'It is too long.')
  const wellFormed = isPartial
    ? totals === '' && winners.length === 0 && adopted <= ballots
    : /^[\d,]{1,16000}$/.test(totals)
  expect(wire.roll.length <= 32 * rollPageSize && wellFormed, 'It is malformed.')
  const pageHashes = wire.pageHashes.map((hash) => toHex(hash, 32))
  expect(toHex(keccak_256(wire.roll)) === pageHashes[page], 'The page is not part of the signed roll.')
  const roll: string[] = []
  for (let at = 0; at < wire.roll.length; at += 32) roll.push(toHex(wire.roll.subarray(at, at + 32), 32))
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
  const { ballots = [], omitted, opening, text, certificate, beaconSignature, ballotKeys, withdrawal } = message
  const { partial, witness } = certificate?.certificate ?? {}
  const field = partial ? 'partialCertificate' : witness ? 'witnessStatement' : 'certificate'
  return toBinary(
    pb.PollMessageSchema,
    create(pb.PollMessageSchema, {
      ballots: ballots.map((ballot) => ballotToWire(id, ballot)),
      opening: opening && pollToWire(opening),
      omitted,
      text: text && pollToWire(text),
      beaconSignature: fromHex(beaconSignature ?? '0x'),
      ballotKeys: fromHex(ballotKeys ?? '0x'),
      withdrawal: withdrawal && {
        ...withdrawal,
        timestamp: BigInt(withdrawal.timestamp),
        signature: fromHex(withdrawal.signature),
      },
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
  const { ballots = [], omitted, opening, text, beaconSignature, ballotKeys, withdrawal } = wire ?? {}
  return {
    ballots: ballots.slice(0, mostBallots).flatMap((ballot) => attempt(() => ballotFromWire(id, ballot)) ?? []),
    opening: opening && attempt(() => pollFromWire(opening)),
    omitted,
    text: text && attempt(() => pollFromWire(text)),
    certificate: wire && attempt(() => certificateFromWire(id, wire)),
    beaconSignature: beaconSignature?.length === 48 ? toHex(beaconSignature) : undefined,
    ballotKeys: ballotKeys?.length && ballotKeys.length % 24 === 0 ? toHex(ballotKeys) : undefined,
    withdrawal: withdrawal && attempt(() => withdrawalFromWire(withdrawal)),
  }
}
