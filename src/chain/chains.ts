/** One EVM chain, as `config.json` describes it. */
export interface Chain {
  id: number
  name: string
  /** Tried in order. */
  rpcs: string[]
  currency: { name: string; symbol: string; decimals: number }
  explorer?: string
  /** How many blocks behind the head a new poll fixes power, so that a reorganisation rarely reaches it. */
  confirmations?: number
  /** The address of the ENS registry, on chains that have one. */
  ens?: string
  /** The address of a Universal Resolver for that registry. ENS's own, on Ethereum and Sepolia, need not be named. */
  ensResolver?: string
  /** Tokens whose spaces every visitor sees. */
  tokens?: string[]
  /** The governor whose list of spaces the Spaces page shows. */
  directory?: string
  /** How often the moment at which endorsements are weighed moves on. */
  endorsementRoundSeconds?: number
  /** For outside tokens, the first admin of the profile that this site shows. */
  admins?: { token: string; admin: string }[]
}

let known: readonly Chain[] = []

export function setChains(chains: readonly Chain[]): void {
  known = chains
}

export function listChains(): readonly Chain[] {
  return known
}

export function findChain(id: number): Chain | undefined {
  return known.find((chain) => chain.id === id)
}

export function chainName(id: number): string {
  return findChain(id)?.name ?? `chain ${id}`
}
