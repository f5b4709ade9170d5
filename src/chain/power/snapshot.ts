import { findChain } from '../chains.ts'
import { runReader } from '../rpc/deployless.ts'
import { readHeader, type Header } from '../rpc/block-header.ts'
import { encodePowerReader, tokenClock } from './power-reader.ts'
import { ok, failed, type ReadResult } from '../rpc/read-result.ts'
import { RpcEndpointError } from '../rpc/errors.ts'
import { AllRpcsFailedError, withRpc, type Rpc } from '../rpc/client.ts'
import type { PowerSource, TokenSource } from './sources.ts'

/** The moment at which a poll fixes power, and where that power is read. */
export interface Snapshot {
  chainId: number
  block: number
  blockHash: string
  token?: string
  source: 'balance' | 'checkpoints'
  /** The token's ERC-6372 clock at that block; 0 for balances. */
  timepoint: bigint
  /** Where present, power is their sum, and `token` only says in which space a poll is listed. */
  sources?: PowerSource[]
}

/** In Unix milliseconds. A list has no block of its own, so it takes the snapshot's time. */
export interface BlockTimes {
  time: number
  sourceTimes?: number[]
}

/** Fixes power at the head of the chain, less the chain's `confirmations`. */
export async function takeSnapshot(
  chainId: number,
  token: string | undefined,
  source: Snapshot['source'],
): Promise<Snapshot> {
  const confirmations = findChain(chainId)?.confirmations ?? 0
  try {
    return await withRpc(chainId, async (rpc) => {
      const head = await readHeader(rpc, 'latest')
      const header = confirmations > 0 ? await readHeader(rpc, Math.max(0, head.number - confirmations)) : head
      const snapshot = { chainId, block: header.number, blockHash: header.hash, source, timepoint: 0n }
      if (token === undefined) return snapshot

      // Read for balances too: it shows that the token exists at that block and that power can be read there.
      const clock = await readClock(rpc, chainId, token, header).catch(async (error: unknown) => {
        const lacksState =
          error instanceof RpcEndpointError && (error.fault === 'pruned' || error.fault === 'ignores-block')
        const inferred = lacksState && source === 'checkpoints' && (await inferClock(rpc, chainId, token, header))
        if (inferred) return inferred.clock
        throw error
      })
      return { ...snapshot, token, timepoint: source === 'checkpoints' ? clock : 0n }
    })
  } catch (error) {
    if (!(error instanceof AllRpcsFailedError && error.faults.includes('no-contract'))) throw error
    const advice = 'The token does not exist at the latest confirmed block. If it is new, wait a moment and try again.'
    throw new Error(advice, { cause: error })
  }
}

/** Checks that each block is on its chain, and that each timepoint is its block's. */
export async function checkSnapshot(snapshot: Snapshot): Promise<ReadResult<BlockTimes>> {
  const own = await checkBlock(snapshot)
  if (!own.known || !snapshot.sources) return own
  const checks = snapshot.sources.map(async (one) =>
    one.kind === 'list' ? own : checkBlock({ ...one, source: one.kind }),
  )
  const sourceTimes: number[] = []
  for (const check of await Promise.all(checks)) {
    if (!check.known) return check
    sourceTimes.push(check.value.time)
  }
  return ok({ ...own.value, sourceTimes })
}

type Moment = Omit<Snapshot, 'source'> & { source: TokenSource['kind'] }

async function checkBlock(snapshot: Moment): Promise<ReadResult<BlockTimes>> {
  try {
    return await withRpc(snapshot.chainId, async (rpc) => {
      const header = await readHeader(rpc, snapshot.block, snapshot.blockHash)
      return (await hasOwnTimepoint(rpc, snapshot, header))
        ? ok({ time: Number(header.timestamp) * 1000 })
        : failed('The moment at which power is counted does not match the block that is named.')
    })
  } catch (error) {
    return failed(error)
  }
}

async function hasOwnTimepoint(rpc: Rpc, snapshot: Moment, header: Header): Promise<boolean> {
  const { chainId, token, source, timepoint } = snapshot
  if (source === 'prior-votes') return timepoint === header.evmNumber
  if (token === undefined || source !== 'checkpoints') return timepoint === 0n
  const inferred = await inferClock(rpc, chainId, token, header)
  if (inferred?.clock === timepoint) return true
  if (inferred?.certain) return false
  return (await readClock(rpc, chainId, token, header)) === timepoint
}

async function readClock(rpc: Rpc, chainId: number, token: string, header: Header): Promise<bigint> {
  return tokenClock(await runReader(rpc, chainId, encodePowerReader(token, 'getPastVotes', 0n, []), header))
}

/**
 * Works out the token's clock at a block from what the clock follows today, which needs no old state.
 * A block clock is not certain: a chain may count `block.number` apart and not say so in its headers.
 */
async function inferClock(
  rpc: Rpc,
  chainId: number,
  token: string,
  header: Header,
): Promise<{ clock: bigint; certain: boolean } | undefined> {
  const now = await runReader(rpc, chainId, encodePowerReader(token, 'getPastVotes', 0n, []))
  const clock = tokenClock(now)
  if (clock === now.timestamp) return { clock: header.timestamp, certain: true }
  if (clock === now.evmNumber) return { clock: header.evmNumber, certain: false }
  return undefined
}
