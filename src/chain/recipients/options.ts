import type { DecimalMark } from '../amount.ts'

/** What a list is read for, and its author's answers to the questions that it raised. */
export interface ListOptions {
  /** Without it, an address with a chain's prefix is refused. */
  chainId?: number
  /** What `config.json` calls that chain, for lists that have a column of chains. */
  chainName?: string
  /** The token that is paid. Without it, the rows must only agree with each other. */
  token?: { address?: string; symbol?: string; name?: string }
  /** The addresses of ENS names, by the names as written. */
  names?: ReadonlyMap<string, string>
  /** In base units, for a list that has no amounts. A list that has amounts keeps them. */
  amountForAll?: bigint
  /** Settles a column of amounts such as 12.345, which does not show its own decimal mark. */
  decimalMark?: DecimalMark
  /** Drops the decimals that the token does not have. */
  roundDown?: boolean
}

/** How much rounding down takes from a list. */
export interface Rounding {
  rows: number
  /** An exact decimal, in whole tokens. */
  difference: string
}

/** What would let a refused list be read. Each kind is answered by the option of the same name. */
export type ListQuestion =
  | { kind: 'names'; names: { name: string; row: number }[] }
  | { kind: 'amountForAll'; recipients: number }
  | { kind: 'decimalMark'; written: string; readings: { mark: DecimalMark; amount: string }[] }
  | ({ kind: 'roundDown' } & Rounding)
