import { shortAddress } from '../address.ts'
import { chainName, findChain } from '../chains.ts'
import { addUp, readPower, readSources, readTokenSource } from './power.ts'
import type { Snapshot } from './snapshot.ts'
import { factorsOf, hasElectorate, type PowerSource } from './sources.ts'

/** One source's word on a holder's power. `rpc` is a host, never a URL, because a URL may hold an API key. */
export interface PowerClaim {
  /** Absent for the power that was counted, when no RPC repeats it now. */
  rpc?: string
  power: bigint
}

export interface PowerDifference {
  holder: string
  claims: [PowerClaim, PowerClaim]
}

export type CrossCheck =
  /** Two RPCs gave every holder the power that was counted. With no token or no holder, `rpcs` is empty. */
  | { outcome: 'confirmed'; rpcs: string[] }
  | { outcome: 'differs'; differences: PowerDifference[] }
  /** Nothing contradicts the count, but some power rests on fewer than two RPCs. `cause` is a sentence. */
  | { outcome: 'unconfirmed'; cause: string }

/**
 * Asks the chain's RPCs one by one, until two have answered for each holder, and compares them with the power that was
 * counted. The first RPC is asked too, because the count may have come from any of them. Never throws.
 */
export async function crossCheckPower(snapshot: Snapshot, counted: ReadonlyMap<string, bigint>): Promise<CrossCheck> {
  if (!hasElectorate(snapshot) || counted.size === 0) return { outcome: 'confirmed', rpcs: [] }
  if (snapshot.sources) return crossCheckSources(snapshot.sources, counted)
  return compareRpcs(snapshot.chainId, (holders, url) => readPower(snapshot, holders, url), counted)
}

/** Reads the parts again, sees that they make the counted sums, and has each part confirmed on its own chain. */
async function crossCheckSources(sources: PowerSource[], counted: ReadonlyMap<string, bigint>): Promise<CrossCheck> {
  const holders = [...counted.keys()]
  const parts = await readSources(sources, holders)
  const differences: PowerDifference[] = []
  for (const [holder, sum] of addUp(sources, parts, holders)) {
    if (!sum.known) return { outcome: 'unconfirmed', cause: sum.cause }
    differences.push(...findDifference(holder, counted.get(holder)!, [{ rpc: 'a new read', power: sum.value }]))
  }
  const factors = factorsOf(sources)
  const rpcs = new Set<string>()
  let unconfirmed: CrossCheck | undefined
  for (const [index, source] of sources.entries()) {
    if (source.kind === 'list') continue
    const amounts = new Map(
      [...parts[index]!].flatMap(([holder, one]) => (one.known ? [[holder, one.value] as const] : [])),
    )
    const check = await compareRpcs(source.chainId, (some, url) => readTokenSource(source, some, url), amounts)
    if (check.outcome === 'confirmed') check.rpcs.forEach((rpc) => rpcs.add(rpc))
    else if (check.outcome === 'unconfirmed') unconfirmed = check
    else {
      // Each claim is given as the voter's whole power, if that RPC is right about this part.
      for (const { holder, claims } of check.differences) {
        for (const claim of claims)
          claim.power = counted.get(holder)! + (claim.power - amounts.get(holder)!) * factors[index]!
        differences.push({ holder, claims })
      }
    }
  }
  if (differences.length > 0) return { outcome: 'differs', differences }
  return unconfirmed ?? { outcome: 'confirmed', rpcs: [...rpcs] }
}

async function compareRpcs(
  chainId: number,
  read: (holders: string[], url: string) => ReturnType<typeof readPower>,
  counted: ReadonlyMap<string, bigint>,
): Promise<CrossCheck> {
  const urls = [...new Set(findChain(chainId)?.rpcs)]
  if (urls.length < 2) {
    return { outcome: 'unconfirmed', cause: `No second RPC is set for ${chainName(chainId)}.` }
  }

  const claims = new Map([...counted.keys()].map((holder): [string, PowerClaim[]] => [holder, []]))
  const lacksSecondClaim = (holder: string): boolean => claims.get(holder)!.length < 2
  const answered = new Set<string>()
  let failure = ''
  for (const url of urls) {
    const rpc = rpcName(url, urls)
    for (const [holder, result] of await read([...counted.keys()].filter(lacksSecondClaim), url)) {
      if (result.known) {
        claims.get(holder)!.push({ rpc, power: result.value })
        answered.add(rpc)
      } else {
        failure = `${rpc} could not confirm it. ${result.cause}`
      }
    }
  }

  const differences = [...counted].flatMap(([holder, power]) => findDifference(holder, power, claims.get(holder)!))
  if (differences.length > 0) return { outcome: 'differs', differences }
  if ([...counted.keys()].some(lacksSecondClaim)) return { outcome: 'unconfirmed', cause: failure }
  return { outcome: 'confirmed', rpcs: [...answered] }
}

function findDifference(holder: string, counted: bigint, claims: PowerClaim[]): PowerDifference[] {
  const other = claims.find(({ power }) => power !== counted)
  if (!other) return []
  const first = claims.find(({ power }) => power !== other.power) ?? { power: counted }
  return [{ holder, claims: [first, other] }]
}

/** The URL's host, with its place in the list if another RPC has the same host. */
function rpcName(url: string, urls: string[]): string {
  const { host } = new URL(url)
  const isShared = urls.some((other) => other !== url && new URL(other).host === host)
  return isShared ? `${host} (RPC ${urls.indexOf(url) + 1})` : host
}

/** A sentence that names both sides of the first difference. `formatPower` gives base units unless it is replaced. */
export function describeDifferences(
  differences: PowerDifference[],
  formatPower: (power: bigint) => string = String,
): string {
  const { holder, claims } = differences[0]!
  const sides = claims.map(({ rpc = 'an earlier read', power }) => `${rpc} gives ${formatPower(power)}`)
  const others = differences.length > 1 ? ` They differ for ${differences.length.toLocaleString()} voters in all.` : ''
  return `The RPCs disagree about the power of ${shortAddress(holder)}: ${sides.join(', and ')}.${others}`
}
