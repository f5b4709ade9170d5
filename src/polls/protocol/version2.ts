import { keccak_256 } from '@noble/hashes/sha3'
import { roundTime, type Beacon } from '../../chain/beacon/beacon.ts'
import { toHex } from '../../chain/bytes.ts'
import { sourcesProblem, sumDecimals, type PowerSource } from '../../chain/power/sources.ts'
import type { PollTerms } from './poll.ts'
import { signedAmount, signedTime } from './signed-words.ts'

/** What version 2 adds to a poll. It has `units` exactly when it has one of the other three. */
export interface Version2Terms {
  /** The unit in which wallets show amounts. */
  units?: { symbol: string; decimals: number }
  /** Absent if the poll opens at once. */
  startTime?: number
  sources?: PowerSource[]
  seal?: Seal
}

export interface Seal extends Beacon {
  round: number
  /** The room for a reason in every ballot, in bytes of UTF-8. */
  reasonBytes: number
}

/** Store takes a ballot for 20 s after the close, and nobody may read the others until then. */
export const sealDelayMs = 60_000
const longestSealDelayMs = 3_600_000

export const unsealTime = (seal: Seal): number => roundTime(seal, seal.round)

export function needsVersion2(poll: { startTime?: number; sources?: unknown; seal?: unknown }): boolean {
  return (poll.startTime ?? poll.sources ?? poll.seal) !== undefined
}

function sealProblem(seal: Seal, endTime: number): string | undefined {
  const delayMs = unsealTime(seal) - endTime
  const isSound = seal.round > 0 && seal.period > 0 && seal.reasonBytes <= 4000
  return isSound && delayMs >= sealDelayMs && delayMs <= longestSealDelayMs ? undefined : 'Its seal does not fit.'
}

function electorateProblem({ token, chainId, source, units }: PollTerms, sources: PowerSource[]): string | undefined {
  const hasToken =
    !token || sources.some((one) => one.kind !== 'list' && one.token === token && one.chainId === chainId)
  const fits = hasToken && source === 'balance' && units?.decimals === sumDecimals(sources)
  return sourcesProblem(sources) ?? (fits ? undefined : 'Its token or unit does not fit its sources.')
}

export function version2Problem(poll: PollTerms): string | undefined {
  const { units, startTime, sources, seal, timestamp, endTime } = poll
  if (needsVersion2(poll) !== (units !== undefined) || (units && units.decimals > 255)) return 'Its unit does not fit.'
  if (startTime !== undefined && (startTime <= timestamp || startTime >= endTime))
    return 'The opening time is impossible.'
  return (seal && sealProblem(seal, endTime)) ?? (sources && electorateProblem(poll, sources))
}

function sourceLine(source: PowerSource): string {
  const lead = `${source.multiplier} x ${source.kind}`
  const tail = `${source.decimals} decimals`
  if (source.kind === 'list') {
    const hash = toHex(keccak_256(source.members.map(({ address, weight }) => `${address}:${weight}`).join()))
    return `${lead} of ${source.members.length} addresses, ${tail}, hash ${hash}`
  }
  const { token, chainId, tokenId, block, timepoint, blockHash } = source
  return `${lead} of ${token} on chain ${chainId}, ${tail}, id ${tokenId}, block ${block}, timepoint ${timepoint}, hash ${blockHash}`
}

function sealLine(seal: Seal): string {
  const { round, hash, publicKey, genesisTime, period, reasonBytes } = seal
  const beacon = `beacon ${hash}, key ${publicKey}, genesis ${genesisTime}, period ${period}`
  return `until ${signedTime(unsealTime(seal))}, round ${round}, reasons of ${reasonBytes} bytes, ${beacon}`
}

export const version2Fields =
  'string question,string[] answers,string description,string method,string pollType,string minimum,string quorum,' +
  'string opens,string closes,string visibility,string seal,string[] sources,string symbol,uint8 decimals,' +
  'address token,string source,uint64 blockNumber,bytes32 blockHash,uint64 timepoint,bytes32 keyHash,address owner,' +
  'string created'

/** The signed fields that version 1 lacks, or has as numbers. */
export function version2Message(poll: PollTerms): Record<string, unknown> {
  return {
    ...poll.units,
    minimum: signedAmount(poll, poll.minToken),
    quorum: poll.weighted ? signedAmount(poll, poll.quorum) : `${poll.quorum} voters`,
    opens: poll.startTime ? signedTime(poll.startTime) : 'at once',
    closes: signedTime(poll.endTime),
    seal: poll.seal ? sealLine(poll.seal) : 'none',
    sources: poll.sources?.map(sourceLine) ?? [],
    created: signedTime(poll.timestamp),
  }
}
