import { formatAmount, parseAmount } from '../../chain/amount.ts'
import { withoutInvisibles } from '../../chain/joiners.ts'
import { countCharacters } from '../../ui/format/text.ts'

export interface TokenForm {
  name: string
  symbol: string
  decimals: string
  supply: string
  minting: 'fixed' | 'mintable'
  /** Empty for no cap. */
  cap: string
}

/** The factory's struct of the same name. */
export interface TokenSettings {
  name: string
  symbol: string
  decimals: number
  supply: bigint
  mintable: boolean
  cap: bigint
}

type TokenErrors = Partial<Record<keyof TokenForm, string>>

/** What a checkpoint can hold. */
export const maxSupply = 2n ** 208n - 1n
const maxName = 64
/** MetaMask lists no token with a longer symbol, or with more decimals. */
const maxSymbol = 11
const maxDecimals = 36

function readText(text: string, noun: string, limit: number): string {
  const tidied = text.trim().replace(/\s+/g, ' ')
  if (tidied === '') throw new Error(`Enter a ${noun}.`)
  if (countCharacters(tidied) > limit) throw new Error(`A ${noun} has at most ${limit} characters.`)
  if (/[\p{Cc}\p{Cs}]/u.test(tidied) || withoutInvisibles(tidied) !== tidied) {
    throw new Error(`This ${noun} holds an invisible character. Type it again.`)
  }
  return tidied
}

function readDecimals(text: string): number {
  if (/^\d{1,2}$/.test(text.trim()) && Number(text) <= maxDecimals) return Number(text)
  throw new Error(`Enter a whole number from 0 to ${maxDecimals}.`)
}

function readSupply(text: string, decimals: number): bigint {
  const amount = parseAmount(text, decimals)
  if (amount <= maxSupply) return amount
  const most = formatAmount(maxSupply, decimals, { maxFraction: 0 })
  throw new Error(`This is too large to record as voting power. With ${decimals} decimals, the most is ${most}.`)
}

/** Gives the settings, or a sentence for each field that is wrong. */
export function readTokenForm(form: TokenForm): { settings?: TokenSettings; errors: TokenErrors } {
  const errors: TokenErrors = {}
  function field<T>(name: keyof TokenForm, read: () => T, fallback: T): T {
    try {
      return read()
    } catch (error) {
      errors[name] = (error as Error).message
      return fallback
    }
  }
  const name = field('name', () => readText(form.name, 'name', maxName), '')
  const symbol = field('symbol', () => readText(form.symbol, 'symbol', maxSymbol), '')
  const decimals = field('decimals', () => readDecimals(form.decimals), 18)
  const supply = field('supply', () => readSupply(form.supply, decimals), 0n)
  const mintable = form.minting === 'mintable'
  const capped = mintable && form.cap.trim() !== ''
  const cap = capped ? field('cap', () => readSupply(form.cap, decimals), 0n) : 0n

  if (!mintable && supply === 0n) errors.supply ??= 'A fixed supply must be above 0.'
  // The contract takes a cap of 0 for no cap, the opposite of what a person means by it.
  if (capped && cap === 0n) errors.cap ??= 'Enter a cap above 0, or leave it empty for none.'
  if (capped && cap < supply) errors.cap ??= 'The cap cannot be below the supply.'
  if (Object.keys(errors).length > 0) return { errors }
  return { settings: { name, symbol, decimals, supply, mintable, cap }, errors }
}

/** The most tokens that can ever exist at once. */
export function mostSupply({ supply, mintable, cap }: TokenSettings): bigint {
  return mintable ? cap || maxSupply : supply
}
