import { displayAddress } from '../../chain/address.ts'
import { amountToInput, exactDecimal, parseAmount } from '../../chain/amount.ts'
import { maxUint256 } from '../../chain/bytes.ts'
import { resolveAccount } from '../../chain/ens/resolve.ts'
import { readSourceUnits } from '../../chain/power/source-token.ts'
import {
  countsPastVotes,
  isMultiplier,
  sourceLimits,
  type ListSource,
  type PowerSource,
} from '../../chain/power/sources.ts'
import { readList } from '../../chain/recipients/read-list.ts'
import { readToken } from '../../chain/token/token.ts'
import type { ResolvedSource } from '../rules/poll-form.ts'

export const sourceKindNames = {
  balance: 'Balance of an ERC-20 or ERC-721',
  delegated: 'Delegated votes',
  erc1155: 'One id of an ERC-1155',
  erc4626: 'Assets in an ERC-4626 vault',
  list: 'List of addresses',
}

/** One source, as typed. */
export interface SourceForm {
  kind: keyof typeof sourceKindNames
  chainId: number
  token: string
  tokenId: string
  list: string
  multiplier: string
}

const listDecimals = 18

export function emptySource(chainId: number): SourceForm {
  return { kind: 'balance', chainId, token: '', tokenId: '', list: '', multiplier: '1' }
}

export function sourceToForm(source: PowerSource, pollChainId: number): SourceForm {
  const multiplier = amountToInput(parseAmount(source.multiplier, 6, '.'), 6)
  if (source.kind === 'list') {
    const rows = source.members.map(
      ({ address, weight }) => `${displayAddress(address)},${amountToInput(weight, source.decimals)}`,
    )
    return { ...emptySource(pollChainId), kind: 'list', multiplier, list: rows.join('\n') }
  }
  const { kind, chainId, token, tokenId } = source
  const typed = { token: displayAddress(token), tokenId: String(tokenId), multiplier }
  return { ...emptySource(chainId), ...typed, kind: countsPastVotes(kind) ? 'delegated' : (kind as SourceForm['kind']) }
}

function readMultiplier(text: string): string {
  const multiplier = exactDecimal(parseAmount(text, 6), 6)
  if (!isMultiplier(multiplier)) throw new Error('The multiplier must be above 0 and below a billion.')
  return multiplier
}

/** A row with no weight weighs 1. Weights keep only as many decimals as the list uses. */
async function readMembers({ list, chainId }: SourceForm): Promise<Pick<ListSource, 'members' | 'decimals'>> {
  const outcome = await readList(new Blob([list]), listDecimals, { chainId, amountForAll: 10n ** BigInt(listDecimals) })
  if (!outcome.list) throw new Error(outcome.problem)
  const { recipients } = outcome.list
  if (recipients.length > sourceLimits.members) throw new Error('A list has at most 2,000 addresses.')
  const rowOf = new Map<string, number>()
  for (const { address, row } of recipients) {
    if (rowOf.has(address)) throw new Error(`Rows ${rowOf.get(address)} and ${row} have the same address.`)
    rowOf.set(address, row)
  }
  const decimals = Math.max(
    ...recipients.map(({ amount }) => exactDecimal(amount, listDecimals).split('.')[1]?.length ?? 0),
  )
  const members = recipients
    .map(({ address, amount }) => ({
      address: address.toLowerCase(),
      weight: amount / 10n ** BigInt(listDecimals - decimals),
    }))
    .filter(({ weight }) => weight > 0n)
  return { decimals, members: members.sort((a, b) => (a.address < b.address ? -1 : 1)) }
}

function readTokenId(text: string): bigint {
  if (!/^(\d{1,78}|0x[0-9a-f]{1,64})$/i.test(text) || BigInt(text) > maxUint256)
    throw new Error('Enter the id as a whole number.')
  return BigInt(text)
}

/** Looks a source up on its chain. Throws an error that says what to mend. */
export async function resolveSource(form: SourceForm): Promise<ResolvedSource> {
  const multiplier = readMultiplier(form.multiplier)
  if (form.kind === 'list')
    return { symbol: 'votes', source: { kind: 'list', multiplier, ...(await readMembers(form)) } }
  if (form.token.trim() === '') throw new Error('Enter the address of the contract.')
  const { chainId } = form
  const token = await resolveAccount(chainId, form.token.trim())
  const tokenId = form.kind === 'erc1155' ? readTokenId(form.tokenId.trim()) : 0n
  const delegation = async (): Promise<'checkpoints' | 'prior-votes'> =>
    (await readToken(chainId, token)).hasCheckpoints ? 'checkpoints' : 'prior-votes'
  const kind = form.kind === 'delegated' ? await delegation() : form.kind
  const { symbol, decimals } = await readSourceUnits({ kind, chainId, token })
  if (decimals > sourceLimits.decimals) throw new Error(`A source has at most ${sourceLimits.decimals} decimals.`)
  return { symbol, source: { kind, chainId, token, tokenId, decimals, multiplier } }
}

/** Several sources, each named in its error. */
export function resolveSources(forms: SourceForm[]): Promise<ResolvedSource[]> {
  const named = (form: SourceForm, index: number): Promise<ResolvedSource> =>
    resolveSource(form).catch((cause: Error) =>
      Promise.reject(new Error(`Source ${index + 1}: ${cause.message}`, { cause })),
    )
  return Promise.all(forms.map(named))
}
