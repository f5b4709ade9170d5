import { create } from '@bufbuild/protobuf'
import { bytesToUint, fromHex, maxPollSignatureBytes, toHex, toSafeNumber, uintToBytes } from '../../chain/bytes.ts'
import { tokenKinds, type PowerSource } from '../../chain/power/sources.ts'
import { methods } from '../count.ts'
import { latestTime, pollProblem, versionOf, visibilities, type Poll } from './poll.ts'
import * as pb from './polls_pb.ts'
import type { Version2Terms } from './version2.ts'

/** A poll's own bytes. A link needs only these, so the other messages are apart, in `wire.ts`. */

export class NewerFormatError extends Error {
  override name = 'NewerFormatError'
}

const sources = ['balance', 'checkpoints'] as const
const sourceKinds = [...tokenKinds, 'list'] as const

export function expect(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem)
}

function pick<T>(options: readonly T[], index: number): T {
  const option = options[index]
  if (option === undefined) throw new NewerFormatError('It uses an option that this version does not know.')
  return option
}

export function expectVersion(version: number, newest: number): void {
  if (version > newest) throw new NewerFormatError(`It has format version ${version}.`)
  expect(version > 0, 'It has no format version.')
}

export function readSignature(bytes: Uint8Array): string {
  expect(bytes.length <= maxPollSignatureBytes, 'The signature is too long.')
  return toHex(bytes)
}

export function readTime(value: bigint): number {
  expect(value <= latestTime, 'A time is impossible.')
  return Number(value)
}

function sourceToWire(source: PowerSource): pb.PowerSource {
  const { multiplier, decimals } = source
  const own =
    source.kind === 'list'
      ? {
          addresses: source.members.map(({ address }) => fromHex(address)),
          weights: source.members.map(({ weight }) => uintToBytes(weight)),
        }
      : {
          chainId: BigInt(source.chainId),
          token: fromHex(source.token),
          block: BigInt(source.block),
          blockHash: fromHex(source.blockHash),
          timepoint: source.timepoint,
          tokenId: uintToBytes(source.tokenId),
        }
  return create(pb.PowerSourceSchema, { kind: sourceKinds.indexOf(source.kind), multiplier, decimals, ...own })
}

function sourceFromWire(wire: pb.PowerSource): PowerSource {
  const { multiplier, decimals, addresses, weights, timepoint } = wire
  const kind = pick(sourceKinds, wire.kind)
  if (kind === 'list') {
    expect(addresses.length === weights.length, 'Its list is malformed.')
    const members = addresses.map((address, i) => ({ address: toHex(address, 20), weight: bytesToUint(weights[i]!) }))
    return { kind, multiplier, decimals, members }
  }
  return {
    kind,
    multiplier,
    decimals,
    chainId: toSafeNumber(wire.chainId),
    token: toHex(wire.token, 20),
    block: toSafeNumber(wire.block),
    blockHash: toHex(wire.blockHash, 32),
    timepoint,
    tokenId: bytesToUint(wire.tokenId),
  }
}

function version2FromWire({ symbol, decimals, startTime, sources, seal }: pb.PollInit): Version2Terms {
  return {
    units: { symbol, decimals },
    startTime: readTime(startTime) || undefined,
    sources: sources.length > 0 ? sources.map(sourceFromWire) : undefined,
    seal: seal && {
      hash: toHex(seal.beaconHash, 32),
      publicKey: toHex(seal.publicKey, 96),
      genesisTime: toSafeNumber(seal.genesisTime),
      period: seal.period,
      round: toSafeNumber(seal.round),
      reasonBytes: seal.reasonBytes,
    },
  }
}

export function pollToWire(poll: Poll): pb.PollInit {
  const { seal } = poll
  return create(pb.PollInitSchema, {
    version: versionOf(poll),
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
    ...poll.units,
    startTime: BigInt(poll.startTime ?? 0),
    sources: poll.sources?.map(sourceToWire),
    seal: seal && {
      beaconHash: fromHex(seal.hash),
      publicKey: fromHex(seal.publicKey),
      genesisTime: BigInt(seal.genesisTime),
      period: seal.period,
      round: BigInt(seal.round),
      reasonBytes: seal.reasonBytes,
    },
  })
}

/** Throws unless the poll keeps every rule. Its signature is checked elsewhere. */
export function pollFromWire(wire: pb.PollInit): Poll {
  expectVersion(wire.version, 2)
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
    ...(wire.version === 2 && version2FromWire(wire)),
  }
  const problem = pollProblem(poll)
  expect(!problem, problem!)
  return poll
}
