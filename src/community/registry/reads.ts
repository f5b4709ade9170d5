import { findChain } from '../../chain/chains.ts'
import { findOfficialGovernor, hasCode } from '../../chain/factory/official-governor.ts'
import { readPastVotes, readPower } from '../../chain/power/power.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { readHeader } from '../../chain/rpc/block-header.ts'
import { RevertError, withRpc } from '../../chain/rpc/client.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { Token } from '../../chain/token/token.ts'
import { registryAddress, rolesTuple } from '../../contracts/community/registry.ts'
import { fromHex } from '../../chain/bytes.ts'
import { timepointBefore } from '../rules/endorsements.ts'
import { bases, withinLimits, type Profile } from '../rules/profile.ts'

type Answer = [
  saved: boolean,
  basis: bigint,
  roles: [string[], string[], string[]],
  details: [string, string[], string[], bigint, string[]],
  logo: string,
]

const ownProfile = `0x${'0'.repeat(40)}`
const noAnswer: Answer = [false, 0n, [[], [], []], ['', [], [], 0n, []], '0x']
/** Texts are read as bytes: the contract cannot know that they are UTF-8, and a decoder of strings would throw. */
const profileOf = `profileOf(address, address) returns (bool, uint8, ${rolesTuple}, (bytes, bytes[], bytes[], uint256, address[]), bytes)`
const toText = (hex: string): string => new TextDecoder().decode(fromHex(hex))

/** Gives `absent` on a chain that has no registry yet. */
function readRegistry<T>(chainId: number, signature: string, args: unknown[], absent: T): Promise<T> {
  return readContract<T>(chainId, registryAddress, signature, args).catch(async (error: unknown) => {
    if (error instanceof RevertError && !(await hasCode(chainId, registryAddress))) return absent
    throw error
  })
}

/** A site can name the admin of an outside token only. */
async function sponsorOf({ chainId, address }: TokenRef): Promise<string> {
  const named = findChain(chainId)?.admins?.find(({ token }) => token === address)
  return named && !(await findOfficialGovernor(chainId, address)) ? named.admin : ownProfile
}

export async function readProfile(space: TokenRef): Promise<Profile> {
  const sponsor = await sponsorOf(space)
  const [saved, basis, roles, details, logo] = await readRegistry(
    space.chainId,
    profileOf,
    [space.address, sponsor],
    noAnswer,
  )
  const [[admins, moderators, upheld], [description, links, channels, minPower, authors]] = [roles, details]
  const texts = { description: toText(description), links: links.map(toText), channels: channels.map(toText) }
  const rest = { saved, sponsor, logo, admins, moderators, upheld, minPower, authors }
  return withinLimits<Profile>({ ...texts, ...rest, basis: bases[Number(basis)] ?? 'none' })
}

/** Who can replace the admins without their consent: the official governor, or else the token's `owner()`. */
export async function readAuthority({ chainId, address }: TokenRef): Promise<{ governor?: string; owner?: string }> {
  const governor = await findOfficialGovernor(chainId, address)
  if (governor) return { governor }
  const owner = await readContract<string>(chainId, address, 'owner() returns (address)').catch((error: unknown) => {
    if (!(error instanceof RevertError)) throw error
    return undefined
  })
  return { owner }
}

/** The spaces that a governor lists, on the chains that this site is set up for. */
export async function readListings(chainId: number, governor: string): Promise<TokenRef[]> {
  const signature = 'directoryOf(address) returns ((uint64, address)[])'
  const rows = await readRegistry<[bigint, string][]>(chainId, signature, [governor], [])
  return rows.map(([id, address]) => ({ chainId: Number(id), address })).filter((space) => findChain(space.chainId))
}

/** The token's clock just before the present round, by the chain's time and not the device's. */
export async function readTimepoint(token: Token, roundTicks: number): Promise<bigint> {
  const head = await withRpc(token.chainId, (rpc) => readHeader(rpc, 'latest'))
  return timepointBefore(token.clock === 'timestamp' ? head.timestamp : head.evmNumber, roundTicks)
}

function requireAll(powers: Map<string, ReadResult<bigint>>): Map<string, bigint> {
  const known = new Map<string, bigint>()
  for (const [account, power] of powers) {
    // With no fault of an RPC, it is the token that refuses this one account.
    if (!power.known && power.faults) throw new Error(power.cause)
    known.set(account, power.known ? power.value : 0n)
  }
  return known
}

export async function readPowerAt(token: Token, timepoint: bigint, accounts: string[]): Promise<Map<string, bigint>> {
  return requireAll(await readPastVotes(token.chainId, token.address, timepoint, accounts))
}

/** Votes just before the newest block, or balances for a token that keeps no checkpoints. */
export async function readPresentPower(token: Token, accounts: string[]): Promise<Map<string, bigint>> {
  if (accounts.length === 0) return new Map()
  if (token.hasCheckpoints) return readPowerAt(token, await readTimepoint(token, 1), accounts)
  return requireAll(await readPower(await takeSnapshot(token.chainId, token.address, 'balance'), accounts))
}
