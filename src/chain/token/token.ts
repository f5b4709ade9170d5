import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex, hexToBytes } from '@noble/hashes/utils'
import { bytecode } from '../../contracts/generated/CallReader.ts'
import { parseAddress, shortAddress } from '../address.ts'
import { chainName } from '../chains.ts'
import { readContract } from '../rpc/read-contract.ts'
import { encodeReader, runReader } from '../rpc/deployless.ts'
import { RpcFailure } from '../rpc/errors.ts'
import { withRpc } from '../rpc/client.ts'

export interface Token {
  chainId: number
  address: string
  name: string
  symbol: string
  decimals: number
  kind: 'erc20' | 'erc721'
  /** Whether it keeps ERC-5805 checkpoints. */
  hasCheckpoints: boolean
  clock?: 'timestamp' | 'block'
}

const MAX_NAME = 64
const MAX_SYMBOL = 16
const MAX_CACHED = 2000
const WORD = 64
/** A record of `CallReader`, in hex digits: a size, and the first 320 bytes returned. */
const RECORD = 11 * WORD

/** ERC-721 refuses the zero address. */
const SOMEONE = '1'.padStart(WORD, '0')
const PROBES = [
  ['name()', ''],
  ['symbol()', ''],
  ['decimals()', ''],
  ['balanceOf(address)', SOMEONE],
  ['supportsInterface(bytes4)', '80ac58cd'.padEnd(WORD, '0')],
  ['supportsInterface(bytes4)', 'ffffffff'.padEnd(WORD, '0')],
  ['getPastVotes(address,uint256)', SOMEONE + '0'.repeat(WORD)],
  ['clock()', ''],
] as const

const tokens = new Map<string, Promise<Token>>()

/** Describes the token in one RPC call. Throws when the address holds no token. */
export async function readToken(chainId: number, address: string): Promise<Token> {
  const parsed = parseAddress(address)
  const key = `${chainId}:${parsed}`
  let token = tokens.get(key)
  if (!token) {
    if (tokens.size >= MAX_CACHED) tokens.clear()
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
  const calls = PROBES.map(([signature, args]) => `0x${bytesToHex(keccak_256(signature)).slice(0, 8)}${args}`)
  const data = encodeReader(bytecode, ['address', 'bytes[]'], [address, calls])
  const answer = await withRpc(chainId, async (rpc) => {
    const answer = await runReader(rpc, chainId, data)
    if (answer.records.length !== PROBES.length * RECORD) throw new RpcFailure('too-large')
    return answer
  })
  const [name, symbol, decimals, balance, erc721, everything, pastVotes, clock] = PROBES.map((_, i) => {
    const record = answer.records.slice(i * RECORD, (i + 1) * RECORD)
    return record.slice(WORD).slice(0, 2 * Number(toWord(record)))
  })

  const place = `${shortAddress(address)} on ${chainName(chainId)}`
  if (answer.extra === 0n) throw new Error(`There is no contract at ${place}. Check the address and the chain.`)
  const places = toWord(decimals) ?? 0n
  if (toWord(balance) === undefined || places > 255n) {
    throw new Error(`The contract at ${place} is not an ERC-20 or ERC-721 token.`)
  }

  const kind = toWord(erc721) === 1n && toWord(everything) !== 1n ? 'erc721' : 'erc20'
  const hasCheckpoints = toWord(pastVotes) !== undefined
  const shownSymbol = toText(symbol, MAX_SYMBOL)
  return {
    chainId,
    address,
    name: toText(name, MAX_NAME) || shownSymbol || shortAddress(address),
    symbol: shownSymbol || 'tokens',
    decimals: kind === 'erc721' ? 0 : Number(places),
    kind,
    hasCheckpoints,
    ...(hasCheckpoints && { clock: toWord(clock) === answer.timestamp ? 'timestamp' : 'block' }),
  }
}

function toWord(hex = ''): bigint | undefined {
  return hex.length >= WORD ? BigInt(`0x${hex.slice(0, WORD)}`) : undefined
}

/** Reads a `bytes32` or the start of a `string`, without the characters that could hide or reorder text. */
function toText(hex: string | undefined = '', limit: number): string {
  let body = hex.length === WORD ? hex : ''
  if (toWord(hex) === 32n && hex.length > WORD) {
    body = hex.slice(2 * WORD).slice(0, 2 * Number(toWord(hex.slice(WORD)) ?? 0n))
  }
  const text = new TextDecoder().decode(hexToBytes(body)).replace(/[\p{Cc}\p{Cf}\uFFFD]/gu, '')
  const characters = Array.from(text.replace(/\s+/g, ' ').trim())
  return characters.length > limit ? `${characters.slice(0, limit - 1).join('')}…` : characters.join('')
}
