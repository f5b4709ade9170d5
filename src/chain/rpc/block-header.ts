import { fieldsOf, parseCount, parseData, parseQuantity, toQuantity } from './parse.ts'
import { RpcEndpointError } from './errors.ts'
import type { Rpc } from './client.ts'

export interface Header {
  number: number
  hash: string
  parentHash: string
  /** In seconds. */
  timestamp: bigint
  /** What a contract sees as `block.number`: on Arbitrum, the parent chain's. */
  evmNumber: bigint
}

/** Fails as `behind` when the RPC lacks the block, and as `reorganised` when it has another hash there. */
export async function readHeader(rpc: Rpc, block: number | 'latest', hash?: string): Promise<Header> {
  const result = await rpc.request('eth_getBlockByNumber', [block === 'latest' ? block : toQuantity(block), false])
  if (result === null) throw new RpcEndpointError('behind')
  const fields = fieldsOf(result)
  const header = {
    number: parseCount(fields.number),
    hash: parseData(fields.hash),
    parentHash: parseData(fields.parentHash),
    timestamp: parseQuantity(fields.timestamp),
    evmNumber: parseQuantity(fields.l1BlockNumber ?? fields.number),
  }
  if (block !== 'latest' && header.number !== block) throw new RpcEndpointError('ignores-block')
  if (hash !== undefined && header.hash !== hash.toLowerCase()) throw new RpcEndpointError('reorganised')
  return header
}

/** Reads one block's header at most once from each RPC. A failure is not kept. */
export function headerOnce(block: number, hash?: string): (rpc: Rpc) => Promise<Header> {
  const headers = new Map<string, Promise<Header>>()
  return (rpc) => {
    let header = headers.get(rpc.url)
    if (!header) {
      header = readHeader(rpc, block, hash)
      headers.set(rpc.url, header)
      header.catch(() => headers.delete(rpc.url))
    }
    return header
  }
}
