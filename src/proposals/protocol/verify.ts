import { AbiCoder } from 'ethers/abi'
import { N as curveOrder, ZeroAddress } from 'ethers/constants'
import { fromHex } from '../../chain/bytes.ts'
import { checkContractSignatures } from '../../chain/signatures/erc1271.ts'
import { parseData } from '../../chain/rpc/parse.ts'
import { ok, failed, type ReadResult } from '../../chain/rpc/read-result.ts'
import { rpcRequest } from '../../chain/rpc/client.ts'
import { verifySignatures } from '../../chain/signatures/verify.ts'
import type { TypedData } from '../../chain/signatures/typed-data.ts'
import { ballotTypedData, decodeOutcomes, encodeCommit } from '../../contracts/ballots.ts'
import type { BallotScope, Outcome, SignedBallot, Vote } from '../../contracts/ballots.ts'
import type { Accepted } from '../../waku/channel/channel.ts'
import { decodeBallots } from './wire.ts'

export interface DecodedBallot extends SignedBallot {
  id: string
  digest: string
  /** If false, only the voter's contract can still accept it. */
  ecdsa: boolean
}

export function ballotData(scope: BallotScope, vote: Vote): TypedData {
  const data = ballotTypedData(scope, vote)
  return { ...data, domain: data.domain as TypedData['domain'] }
}

const otherParity: Record<string, string> = { '00': '01', '01': '00', '1b': '1c', '1c': '1b' }

/** The governor takes either `s`, and our recovery only the low one. */
function withLowS(signature: string): string {
  const v = signature.length === 132 && otherParity[signature.slice(130)]
  const s = v ? BigInt(`0x${signature.slice(66, 130)}`) : 0n
  if (2n * s < curveOrder || s >= curveOrder) return signature
  return `${signature.slice(0, 66)}${(curveOrder - s).toString(16).padStart(64, '0')}${v}`
}

/** Checks signatures as far as that needs no chain. The ballots must be well formed. */
export async function verifyBallots(
  scope: BallotScope,
  ballots: SignedBallot[],
): Promise<(DecodedBallot | undefined)[]> {
  if (!ballots[0]) return []
  const { domain, types, primaryType } = ballotData(scope, ballots[0])
  const items = ballots.map((ballot) => ({
    message: ballotData(scope, ballot).message,
    signer: ballot.voter,
    signature: withLowS(ballot.signature),
  }))
  return (await verifySignatures({ domain, types, primaryType }, items)).map((check, index) => {
    const ballot = ballots[index]!
    // To a contract wallet the two forms are different signatures, and a false one must not hide the true one.
    const flipped = check && !check.ecdsa && items[index]!.signature !== ballot.signature
    return check && { ...ballot, ...check, id: flipped ? `${check.id}-high` : check.id }
  })
}

/** The ballots in each message of a proposal's topic. */
export async function acceptMessages(scope: BallotScope, payloads: Uint8Array[]): Promise<Accepted<DecodedBallot>[][]> {
  const messages = payloads.map(decodeBallots)
  const verified = await verifyBallots(scope, messages.flat())
  let next = 0
  return messages.map(({ length }) =>
    verified.slice(next, (next += length)).flatMap((value) => (value ? [{ id: value.id, value }] : [])),
  )
}

/** What the governor would do with these ballots now. Throws `RevertError` once voting has ended. */
export function tryCommit({ chainId, governor, proposalId }: BallotScope, ballots: SignedBallot[]): Promise<Outcome[]> {
  const call = { to: governor, data: encodeCommit(proposalId, ballots) }
  return rpcRequest(chainId, 'eth_call', [call, 'latest'], (answer) => {
    const outcomes = decodeOutcomes(parseData(answer))
    if (outcomes.length !== ballots.length) throw new Error('Expected an outcome for each ballot.')
    return outcomes
  })
}

const wrapperSuffix = '6492'.repeat(16)

/** The governor opens no ERC-6492 wrapper. Our checker opens one, so this gives it an empty one to open. */
function asGovernorSeesIt(signature: string): string {
  if (!signature.endsWith(wrapperSuffix)) return signature
  return (
    AbiCoder.defaultAbiCoder().encode(['address', 'bytes', 'bytes'], [ZeroAddress, '0x', signature]) + wrapperSuffix
  )
}

/** Sifts forgeries out, hundreds to a call. It allows more gas than the governor, which has the last word. */
export function checkErc1271({ chainId }: BallotScope, ballots: DecodedBallot[]): Promise<ReadResult<boolean>[]> {
  const claims = ballots.map(({ voter, digest, signature }) => ({
    signer: voter,
    digest,
    signature: fromHex(asGovernorSeesIt(signature)),
  }))
  return checkContractSignatures({ chainId }, claims)
}

/** Whether the governor would take each wallet's word. The voters must differ. Never throws. */
export function askGovernor(scope: BallotScope, ballots: SignedBallot[]): Promise<ReadResult<boolean>[]> {
  const read = (outcome: Outcome): ReadResult<boolean> =>
    outcome === 'Counted' || outcome === 'BadSignature'
      ? ok(outcome === 'Counted')
      : failed('The chain has moved on since it was last read.')
  return tryCommit(scope, ballots).then(
    (outcomes) => outcomes.map(read),
    (error: unknown) => ballots.map(() => failed(error)),
  )
}
