import { parseAddress } from './address.ts'

/** Each chain's ERC-3770 short name, as Safe writes it before an address, and then its other common names. */
const namesByChain: Record<number, string[]> = {
  1: ['eth', 'ethereum', 'mainnet', 'ethereum mainnet'],
  10: ['oeth', 'optimism', 'op', 'op mainnet'],
  56: ['bnb', 'bsc', 'bnb chain', 'bnb smart chain'],
  100: ['gno', 'gnosis', 'gnosis chain', 'xdai'],
  137: ['matic', 'pol', 'polygon'],
  324: ['zksync', 'zksync era'],
  8453: ['base', 'base mainnet'],
  42161: ['arb1', 'arb', 'arbitrum', 'arbitrum one'],
  42220: ['celo'],
  43114: ['avax', 'avalanche'],
  59144: ['linea'],
  84532: ['basesep', 'base sepolia'],
  534352: ['scr', 'scroll'],
  11155111: ['sep', 'sepolia', 'ethereum sepolia'],
}

const chainsByName = new Map(
  Object.entries(namesByChain).flatMap(([id, names]) => names.map((name) => [name, Number(id)] as const)),
)

/** The id of the chain that a text names, as in `arb1`, `Arbitrum One`, `42161` or `eip155:42161`. */
export function chainNamed(text: string): number | undefined {
  const name = text.trim().toLowerCase().replace(/[-_]/g, ' ')
  const [, id] = /^(?:(?:did:pkh:)?eip155:)?(\d{1,15}|0x[\da-f]{1,12})$/.exec(name) ?? []
  return id === undefined ? chainsByName.get(name) : Number(id)
}

/**
 * Splits off the chain that is written with an address: `eth:0x…` (ERC-3770), `eip155:1:0x…` (CAIP-10) or
 * `ethereum:0x…@1` (ERC-681). Neither part has been checked.
 */
export function splitChainPrefix(text: string): { prefixes: string[]; address: string } {
  const [, before, address = text, after] = /^(?:([\w:-]{1,60}): ?)?(0x[\da-f]*)(?:@([\w:-]{1,60}))?$/i.exec(text) ?? []
  // With a chain id after the address, "ethereum:" is only the scheme of a link.
  const isScheme = after !== undefined && before?.toLowerCase() === 'ethereum'
  return { prefixes: [isScheme ? undefined : before, after].filter((part) => part !== undefined), address }
}

/**
 * Says why an address with these prefixes must not be used on this chain, or gives nothing if it may. A contract
 * wallet exists on one chain only, so what is sent to its address on another may be lost.
 */
export function prefixProblem(prefixes: string[], chainId: number | undefined): string | undefined {
  const wrong = prefixes.find((prefix) => chainId === undefined || chainNamed(prefix) !== chainId)
  if (wrong === undefined) return undefined
  const isCertain = chainId !== undefined && chainNamed(wrong) !== undefined
  const cause = isCertain ? 'says that this address is on another chain' : 'may name another chain'
  return `The prefix “${wrong}” ${cause}. Ask its owner for their address on this one.`
}

/** As `parseAddress`, for what a person types or pastes: it may carry this chain's prefix, and no other's. */
export function parseAddressOn(chainId: number, text: string): string {
  const { prefixes, address } = splitChainPrefix(text.trim())
  const problem = prefixProblem(prefixes, chainId)
  if (problem) throw new Error(problem)
  return parseAddress(address)
}
