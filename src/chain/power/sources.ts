import { maxUint256 } from '../bytes.ts'

/** The parts of an electorate whose power is a sum. This file is plain data and arithmetic; `power.ts` reads them. */

/** In the order of their numbers on the wire. An ERC-721 is a `balance` with no decimals. */
export const tokenKinds = ['balance', 'checkpoints', 'prior-votes', 'erc1155', 'erc4626'] as const
export const sourceLimits = { sources: 5, members: 2000, decimals: 36 }

interface Scaled {
  /** A decimal above 0, such as `0.5`. */
  multiplier: string
  /** Of the amounts that the source gives. For a vault, these are its asset's. */
  decimals: number
}

export interface TokenSource extends Scaled {
  kind: (typeof tokenKinds)[number]
  chainId: number
  token: string
  block: number
  blockHash: string
  /** The token's clock at the block for delegated votes, and otherwise 0. */
  timepoint: bigint
  /** 0 unless it is an ERC-1155. */
  tokenId: bigint
}

export interface ListSource extends Scaled {
  kind: 'list'
  /** In ascending order of address. */
  members: { address: string; weight: bigint }[]
}

export type PowerSource = TokenSource | ListSource

/** Up to nine digits and six decimals, with no zero to spare, so that a number has one spelling. */
export const isMultiplier = (text: string): boolean => /^(?!0$)(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?$/.test(text)

export const countsPastVotes = (kind: PowerSource['kind']): boolean => kind === 'checkpoints' || kind === 'prior-votes'

const placesOf = ({ decimals, multiplier }: Scaled): number => decimals + (multiplier.split('.')[1]?.length ?? 0)

/** The decimals of the sum: as many as it takes to round no part. */
export function sumDecimals(sources: Scaled[]): number {
  return Math.max(...sources.map(placesOf))
}

/** What one base unit of each source adds to the sum, in the sum's base units. */
export function factorsOf(sources: Scaled[]): bigint[] {
  const decimals = sumDecimals(sources)
  return sources.map(
    (source) => BigInt(source.multiplier.replace('.', '')) * 10n ** BigInt(decimals - placesOf(source)),
  )
}

/** A ballot's amount has 256 bits, so the sum stops there. */
export function sumPower(factors: bigint[], amounts: bigint[]): bigint {
  const sum = amounts.reduce((total, amount, index) => total + amount * factors[index]!, 0n)
  return sum > maxUint256 ? maxUint256 : sum
}

function isSound(source: PowerSource): boolean {
  if (!isMultiplier(source.multiplier) || source.decimals > sourceLimits.decimals) return false
  if (source.kind !== 'list') {
    const { kind, timepoint, tokenId } = source
    return (countsPastVotes(kind) || timepoint === 0n) && (kind === 'erc1155' || tokenId === 0n)
  }
  const { members } = source
  const inOrder = members.every(({ address, weight }, i) => weight > 0n && address > (members[i - 1]?.address ?? ''))
  return inOrder && members.length > 0 && members.length <= sourceLimits.members
}

export function sourcesProblem(sources: PowerSource[]): string | undefined {
  if (sources.length === 0 || sources.length > sourceLimits.sources) return 'Power has 1 to 5 sources.'
  if (sources.filter(({ kind }) => kind === 'list').length > 1) return 'A poll has at most one list.'
  return sources.every(isSound) ? undefined : 'A source of power is malformed.'
}

/** Whether voters need power. If not, any wallet votes. */
export function hasElectorate({ token, sources }: { token?: string; sources?: unknown[] }): boolean {
  return token !== undefined || sources !== undefined
}
