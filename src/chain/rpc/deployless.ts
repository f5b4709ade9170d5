import { AbiCoder } from 'ethers/abi'
import { readHeader, type Header } from './block-header.ts'
import { parseData, toQuantity } from './parse.ts'
import { RevertError, RpcEndpointError } from './errors.ts'
import type { Rpc } from './client.ts'

/** What a reader contract returns; `Reader.sol` gives the layout. */
export interface Answer {
  timestamp: bigint
  evmNumber: bigint
  parentHash: string
  extra: bigint
  /** Hex without a prefix. */
  records: string
}

const wordDigits = 64

export function encodeReader(bytecode: string, types: string[], args: unknown[]): string {
  return bytecode + AbiCoder.defaultAbiCoder().encode(types, args).slice(2)
}

/**
 * The same, with a last argument of `bytes` that holds the addresses, packed. They are appended as the hex that they
 * are: ethers would take each byte apart and put it together again.
 */
export function encodeAddressReader(
  bytecode: string,
  addresses: string[],
  types: string[] = [],
  args: unknown[] = [],
): string {
  const head = encodeReader(bytecode, [...types, 'bytes'], [...args, '0x']).slice(0, -wordDigits)
  const packed = addresses.map((address) => address.slice(2)).join('')
  const length = (packed.length / 2).toString(16).padStart(wordDigits, '0')
  return head + length + packed.padEnd(Math.ceil(packed.length / wordDigits) * wordDigits, '0')
}

export function isPackable(address: string): boolean {
  return /^0x[0-9a-fA-F]{40}$/.test(address)
}

/** Runs a reader on the state of the block `at`, or the latest, and checks that the RPC really did so. */
export async function runReader(rpc: Rpc, chainId: number, data: string, at?: Header): Promise<Answer> {
  const result = await rpc.request('eth_call', [{ data }, at ? toQuantity(at.number) : 'latest']).catch((error) => {
    // No reader reverts, but some nodes report a lack of gas that way.
    throw error instanceof RevertError ? new RpcEndpointError('too-large') : error
  })
  const hex = parseData(result).slice(2)
  if (hex.length < 5 * wordDigits) throw new RpcEndpointError('bad-answer')
  const word = (index: number): string => `0x${hex.slice(index * wordDigits, (index + 1) * wordDigits)}`
  if (BigInt(word(3)) !== BigInt(chainId)) throw new RpcEndpointError('wrong-chain')

  const answer = {
    timestamp: BigInt(word(0)),
    evmNumber: BigInt(word(1)),
    parentHash: word(2),
    extra: BigInt(word(4)),
    records: hex.slice(5 * wordDigits),
  }
  if (at) await checkBlock(rpc, answer, at)
  return answer
}

async function checkBlock(rpc: Rpc, answer: Answer, header: Header): Promise<void> {
  const sameTime = answer.timestamp === header.timestamp
  if (sameTime && answer.parentHash === header.parentHash) return

  const numberedAsRpc = header.evmNumber === BigInt(header.number)
  if (numberedAsRpc && answer.evmNumber === header.evmNumber) {
    // A chain without BLOCKHASH answers zero.
    if (sameTime && BigInt(answer.parentHash) === 0n) return
    throw new RpcEndpointError('reorganised')
  }
  if (!sameTime) throw new RpcEndpointError('ignores-block')
  if (!numberedAsRpc) {
    if (answer.evmNumber !== header.evmNumber) throw new RpcEndpointError('ignores-block')
    return
  }

  // Either another block of the same second answered, or `block.number` counts something else here.
  const other = await readHeader(rpc, Number(answer.evmNumber)).catch((error: unknown) => {
    if (error instanceof RpcEndpointError && error.fault === 'behind') return undefined
    throw error
  })
  if (other?.timestamp === answer.timestamp) throw new RpcEndpointError('ignores-block')
}
