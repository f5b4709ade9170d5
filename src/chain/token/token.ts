import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex, hexToBytes } from '@noble/hashes/utils'
import { bytecode } from '../../contracts/generated/CallReader.ts'
import { parseAddress, shortAddress } from '../address.ts'
import { chainName } from '../chains.ts'
import { withoutInvisibles } from '../joiners.ts'
import { readContract } from '../rpc/read-contract.ts'
import { encodeReader, runReader } from '../rpc/deployless.ts'
import { RpcEndpointError } from '../rpc/errors.ts'
import { withRpc } from '../rpc/client.ts'

export interface Token {
  chainId: number
  address: string
  name: string
  symbol: string
  /** The symbol exactly as the contract gives it, where that is not `symbol`. Wallets accept no other. Never show it. */
  chainSymbol?: string
  decimals: number
  kind: 'erc20' | 'erc721'
  /** Whether it keeps ERC-5805 checkpoints. */
  hasCheckpoints: boolean
  clock?: 'timestamp' | 'block'
}

const maxName = 64
const maxSymbol = 16
const maxCached = 2000
const wordDigits = 64
/** A record of `CallReader`, in hex digits: a size, and the first 320 bytes returned. */
const recordDigits = 11 * wordDigits

/** ERC-721 refuses the zero address. */
const probeAccount = '1'.padStart(wordDigits, '0')
const probeCalls = [
  ['name()', ''],
  ['symbol()', ''],
  ['decimals()', ''],
  ['balanceOf(address)', probeAccount],
  ['supportsInterface(bytes4)', '80ac58cd'.padEnd(wordDigits, '0')],
  ['supportsInterface(bytes4)', 'ffffffff'.padEnd(wordDigits, '0')],
  ['getPastVotes(address,uint256)', probeAccount + '0'.repeat(wordDigits)],
  ['clock()', ''],
] as const

const tokens = new Map<string, Promise<Token>>()

/** Describes the token in one RPC call. Throws when the address holds no token. */
export async function readToken(chainId: number, address: string): Promise<Token> {
  const parsed = parseAddress(address)
  const key = `${chainId}:${parsed}`
  let token = tokens.get(key)
  if (!token) {
    if (tokens.size >= maxCached) tokens.clear()
    token = probe(chainId, parsed)
    tokens.set(key, token)
    token.catch(() => tokens.delete(key))
  }
  return token
}

export function readBalance(chainId: number, token: string, holder: string): Promise<bigint> {
  return readContract<bigint>(chainId, token, 'balanceOf(address) returns (uint256)', [holder])
}

async function probe(chainId: number, address: string): Promise<Token> {
  const calls = probeCalls.map(([signature, args]) => `0x${bytesToHex(keccak_256(signature)).slice(0, 8)}${args}`)
  const data = encodeReader(bytecode, ['address', 'bytes[]'], [address, calls])
  const answer = await withRpc(chainId, async (rpc) => {
    const answer = await runReader(rpc, chainId, data)
    if (answer.records.length !== probeCalls.length * recordDigits) throw new RpcEndpointError('too-large')
    return answer
  })
  const [name, symbol, decimals, balance, erc721, everything, pastVotes, clock] = probeCalls.map((_, i) => {
    const record = answer.records.slice(i * recordDigits, (i + 1) * recordDigits)
    return record.slice(wordDigits).slice(0, 2 * Number(toWord(record)))
  })

  const place = `${shortAddress(address)} on ${chainName(chainId)}`
  if (answer.extra === 0n) throw new Error(`There is no contract at ${place}. Check the address and the chain.`)
  const places = toWord(decimals) ?? 0n
  if (toWord(balance) === undefined || places > 255n) {
    throw new Error(`The contract at ${place} is not an ERC-20 or ERC-721 token.`)
  }

  const kind = toWord(erc721) === 1n && toWord(everything) !== 1n ? 'erc721' : 'erc20'
  const hasCheckpoints = toWord(pastVotes) !== undefined
  const chainSymbol = toText(symbol)
  const shownSymbol = toShown(chainSymbol, maxSymbol)
  return {
    chainId,
    address,
    name: toShown(toText(name), maxName) || shownSymbol || shortAddress(address),
    symbol: shownSymbol || 'tokens',
    ...(shownSymbol && chainSymbol !== shownSymbol && { chainSymbol }),
    decimals: kind === 'erc721' ? 0 : Number(places),
    kind,
    hasCheckpoints,
    ...(hasCheckpoints && { clock: toWord(clock) === answer.timestamp ? 'timestamp' : 'block' }),
  }
}

function toWord(hex = ''): bigint | undefined {
  return hex.length >= wordDigits ? BigInt(`0x${hex.slice(0, wordDigits)}`) : undefined
}

/** Reads a `bytes32` or the start of a `string`. */
function toText(hex = ''): string {
  let body = hex.length === wordDigits ? hex : ''
  if (toWord(hex) === 32n && hex.length > wordDigits) {
    body = hex.slice(2 * wordDigits).slice(0, 2 * Number(toWord(hex.slice(wordDigits)) ?? 0n))
  }
  return new TextDecoder().decode(hexToBytes(body)).replace(/\0+$/, '')
}

/** At most `limit` characters, and none that could hide or reorder text. */
function toShown(text: string, limit: number): string {
  const visible = withoutInvisibles(text.replace(/[\p{Cc}\uFFFD]/gu, ''))
  const characters = Array.from(visible.replace(/\s+/g, ' ').trim())
  if (characters.length <= limit) return characters.join('')
  return `${withoutInvisibles(characters.slice(0, limit - 1).join(''))}…`
}
