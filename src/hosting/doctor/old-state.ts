import { readHeader, type Header } from '../../chain/rpc/block-header.ts'
import type { Rpc } from '../../chain/rpc/client.ts'
import { encodeAddressReader, runReader } from '../../chain/rpc/deployless.ts'
import { RpcEndpointError, type RpcFault } from '../../chain/rpc/errors.ts'
import { bytecode as codeReader } from '../../contracts/generated/CodeReader.ts'
import { sleep } from '../../async/loop.ts'

export interface StateDepth {
  /** Whether it reaches the chain's first block. */
  isWhole: boolean
  /** How far behind the head the oldest state that was read lies. The true depth is at most a tenth more. */
  blocks: number
  ms: number
}

/** One of the page's own readers. Running it also gives away an RPC that answers from another block. */
const reader = encodeAddressReader(codeReader, [`0x${'1'.repeat(40)}`])

/** These faults say nothing about the block that was asked for. */
const passingFaults: RpcFault[] = ['down', 'rate-limited']
const retryPausesMs = [1000, 3000]

/** Gives the block's header if the RPC has its state. Throws if the RPC keeps failing in a way that cannot tell. */
async function readStateAt(rpc: Rpc, chainId: number, block: number, attempt = 0): Promise<Header | undefined> {
  try {
    const header = await readHeader(rpc, block)
    await runReader(rpc, chainId, reader, header)
    return header
  } catch (error) {
    if (!(error instanceof RpcEndpointError && passingFaults.includes(error.fault))) return undefined
    const pauseMs = retryPausesMs[attempt]
    if (pauseMs === undefined) throw error
    await sleep(pauseMs)
    return readStateAt(rpc, chainId, block, attempt + 1)
  }
}

/** Finds how far back an RPC keeps state. It bisects on a logarithmic scale, so it tries about ten blocks. */
export async function measureStateDepth(rpc: Rpc, chainId: number): Promise<StateDepth> {
  const head = await readHeader(rpc, 'latest')
  const depthOf = (oldest: Header): StateDepth => ({
    isWhole: oldest.number <= 1,
    blocks: head.number - oldest.number,
    ms: Number(head.timestamp - oldest.timestamp) * 1000,
  })
  const first = await readStateAt(rpc, chainId, Math.min(1, head.number))
  if (first) return depthOf(first)

  let kept = depthOf(head)
  let lostBlocks = head.number - 1
  while (lostBlocks > Math.max(kept.blocks + 1, kept.blocks * 1.1)) {
    const blocks = Math.max(kept.blocks + 1, Math.floor(Math.sqrt(kept.blocks * lostBlocks)))
    const header = await readStateAt(rpc, chainId, head.number - blocks)
    if (header) kept = depthOf(header)
    else lostBlocks = blocks
  }
  return kept
}
