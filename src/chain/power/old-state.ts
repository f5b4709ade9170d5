import { bytecode as codeReader } from '../../contracts/generated/CodeReader.ts'
import { readHeader, type Header } from '../rpc/block-header.ts'
import { AllRpcsFailedError, withRpc, type Rpc } from '../rpc/client.ts'
import { encodeAddressReader, runReader } from '../rpc/deployless.ts'
import type { RpcFault } from '../rpc/errors.ts'
import { failed, ok, type ReadResult } from '../rpc/read-result.ts'

/** How an RPC that is otherwise well turns down an old block. */
const lacksOldState: RpcFault[] = ['pruned', 'ignores-block', 'behind', 'refused']
const firstStepBlocks = 64

/**
 * Whether some RPC of the chain can read the state of a block that is `ageMs` old. A poll on balances needs that for as
 * long as anyone counts it. The answer is unknown when no RPC could be tried. Never throws.
 */
export async function keepsOldState(chainId: number, ageMs: number): Promise<ReadResult<boolean>> {
  let wasTried = false
  try {
    await withRpc(chainId, async (rpc) => {
      const head = await readHeader(rpc, 'latest')
      wasTried = true
      const header = await findOldBlock(rpc, head, ageMs / 1000)
      await runReader(rpc, chainId, encodeAddressReader(codeReader, [`0x${'1'.repeat(40)}`]), header)
    })
    return ok(true)
  } catch (error) {
    const faults = error instanceof AllRpcsFailedError ? error.faults : []
    return wasTried && faults.some((fault) => lacksOldState.includes(fault)) ? ok(false) : failed(error)
  }
}

/**
 * Steps back at the pace that the blocks have shown so far, until one is old enough. A younger chain gives block 1,
 * since even a pruned node keeps the state of block 0.
 */
async function findOldBlock(rpc: Rpc, head: Header, ageSeconds: number): Promise<Header> {
  let header = head
  for (;;) {
    const blocksBack = head.number - header.number
    const secondsBack = Number(head.timestamp - header.timestamp)
    if (secondsBack >= ageSeconds || header.number <= 1) return header
    const estimate = secondsBack > 0 ? (blocksBack * ageSeconds) / secondsBack : blocksBack * 2 || firstStepBlocks
    // Each step is a tenth longer than the estimate, so the search ends however the pace varies.
    header = await readHeader(rpc, Math.max(1, head.number - Math.ceil(estimate * 1.1)))
  }
}
