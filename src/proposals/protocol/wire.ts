import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'
import { bytesToUint, fromHex, toHex, uintToBytes } from '../../chain/bytes.ts'
import type { SignedBallot, Support } from '../../contracts/ballots.ts'
import { proposalKey, type ProposalRef } from './link.ts'
import { ProposalMessageSchema, type ProposalBallot } from './proposals_pb.ts'

const version = 1
/** The longest that the governor shows to a wallet. */
export const maxGovernorSignatureBytes = 4096
/** More than fit in a message when each has a key's signature. The rest would only cost time. */
const mostBallots = 2000

export function proposalTopic(app: string, ref: ProposalRef): string {
  return `/${app}/waku-polling/proposal-${bytesToHex(sha256(utf8ToBytes(proposalKey(ref))))}/proto`
}

export function encodeBallots(ballots: SignedBallot[]): Uint8Array {
  const wire = ballots.map(({ voter, support, amount, signature }) => ({
    voter: fromHex(voter),
    support,
    amount: uintToBytes(amount),
    signature: fromHex(signature),
  }))
  return toBinary(ProposalMessageSchema, create(ProposalMessageSchema, { version, ballots: wire }))
}

/** An upper bound on a ballot's bytes in a message. */
export function ballotSize({ signature }: SignedBallot): number {
  return 64 + signature.length / 2
}

function ballotFromWire({ voter, support, amount, signature }: ProposalBallot): SignedBallot[] {
  const fits =
    voter.length === 20 && support <= 2 && amount.length <= 32 && signature.length <= maxGovernorSignatureBytes
  if (!fits || amount.every((byte) => byte === 0)) return []
  return [
    { voter: toHex(voter), support: support as Support, amount: bytesToUint(amount), signature: toHex(signature) },
  ]
}

/** Never throws: gives the well-formed ballots, so that a bad one in a pack costs no other. */
export function decodeBallots(bytes: Uint8Array): SignedBallot[] {
  try {
    const message = fromBinary(ProposalMessageSchema, bytes, { readUnknownFields: false })
    return message.version === version ? message.ballots.slice(0, mostBallots).flatMap(ballotFromWire) : []
  } catch {
    return []
  }
}
