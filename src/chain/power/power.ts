import { bytecode as holdingsReader } from '../../contracts/generated/HoldingsReader.ts'
import { readInBatches, type BatchPlan } from '../rpc/batched-read.ts'
import { encodeAddressReader, isPackable } from '../rpc/deployless.ts'
import { headerOnce } from '../rpc/block-header.ts'
import { encodePowerReader, tokenClock, type PowerGetter } from './power-reader.ts'
import { ok, failed, type ReadResult } from '../rpc/read-result.ts'
import { RpcEndpointError } from '../rpc/errors.ts'
import type { Snapshot } from './snapshot.ts'
import { countsPastVotes, factorsOf, sumPower, type PowerSource, type TokenSource } from './sources.ts'

/** 500 records of 33 bytes stay under the 24,576 bytes that a constructor may return (EIP-170). */
const accountsPerCall = 500

type Powers = Map<string, ReadResult<bigint>>
type PowerPlan = Pick<BatchPlan<string, bigint>, 'encode' | 'prepare' | 'check' | 'onlyUrl'>

/** Each holder's power at the snapshot; with no token, 1 each. With `onlyUrl`, no other RPC is asked. Never throws. */
export async function readPower(snapshot: Snapshot, holders: string[], onlyUrl?: string): Promise<Powers> {
  const { token, source, sources } = snapshot
  if (sources) return addUp(sources, await readSources(sources, holders), holders)
  if (token === undefined) return new Map(holders.map((holder) => [holder, ok(1n)]))
  return readTokenSource({ ...snapshot, token, kind: source, tokenId: 0n }, holders, onlyUrl)
}

/** What each source gives each holder, in the source's own base units. Never throws. */
export function readSources(sources: PowerSource[], holders: string[]): Promise<Powers[]> {
  return Promise.all(
    sources.map(async (source) => {
      if (source.kind !== 'list') return readTokenSource(source, holders)
      const weights = new Map(source.members.map(({ address, weight }) => [address, weight]))
      return new Map(holders.map((holder) => [holder, ok(weights.get(holder) ?? 0n)]))
    }),
  )
}

/** One unknown part makes the sum unknown. */
export function addUp(sources: PowerSource[], parts: Powers[], holders: string[]): Powers {
  const factors = factorsOf(sources)
  function sumFor(holder: string): ReadResult<bigint> {
    const amounts: bigint[] = []
    for (const part of parts) {
      const amount = part.get(holder)!
      if (!amount.known) return amount
      amounts.push(amount.value)
    }
    return ok(sumPower(factors, amounts))
  }
  return new Map(holders.map((holder) => [holder, sumFor(holder)]))
}

const getters = {
  balance: 'balanceOf',
  checkpoints: 'getPastVotes',
  'prior-votes': 'getPriorVotes',
  erc1155: 'balanceOfId',
  erc4626: 'assets',
} as const

export function readTokenSource(
  { kind, chainId, token, block, blockHash, timepoint, tokenId }: Omit<TokenSource, 'multiplier' | 'decimals'>,
  holders: string[],
  onlyUrl?: string,
): Promise<Powers> {
  if (countsPastVotes(kind)) {
    return readEach(chainId, holders, { ...checkpointPlan(token, getters[kind], timepoint), onlyUrl })
  }
  return readEach(chainId, holders, {
    encode: (batch) => encodePowerReader(token, getters[kind], tokenId, batch),
    prepare: headerOnce(block, blockHash),
    check: tokenClock,
    onlyUrl,
  })
}

/** Each holder's ERC-5805 votes at a past timepoint, read from the latest state. Never throws. */
export function readPastVotes(chainId: number, token: string, timepoint: bigint, holders: string[]): Promise<Powers> {
  return readEach(chainId, holders, checkpointPlan(token, 'getPastVotes', timepoint))
}

/** The same for a token with `getPriorVotes`, such as COMP or UNI. `evmNumber` is the block as a contract counts it. */
export function readPriorVotes(chainId: number, token: string, evmNumber: bigint, holders: string[]): Promise<Powers> {
  return readEach(chainId, holders, checkpointPlan(token, 'getPriorVotes', evmNumber))
}

function checkpointPlan(token: string, getter: PowerGetter, timepoint: bigint): PowerPlan {
  return {
    encode: (batch) => encodePowerReader(token, getter, timepoint, batch),
    check(answer) {
      if (tokenClock(answer) <= timepoint) throw new RpcEndpointError('not-yet')
    },
  }
}

/** Whether each holder has a balance or votes now. What is no token is held by nobody. Never throws. */
export function readHoldings(
  chainId: number,
  pairs: { token: string; holder: string }[],
): Promise<ReadResult<boolean>[]> {
  const nothing = `0x${'0'.repeat(40)}`
  const addresses = pairs.map(({ token, holder }) =>
    isPackable(token) && isPackable(holder) ? [token, holder] : [nothing, nothing],
  )
  return readInBatches(chainId, addresses, {
    capacity: accountsPerCall,
    recordBytes: 1,
    encode: (batch) => encodeAddressReader(holdingsReader, batch.flat()),
    decode: (record) => ok(record === '01'),
  })
}

async function readEach(chainId: number, holders: string[], plan: PowerPlan): Promise<Powers> {
  const asked = [...new Set(holders)].filter(isPackable)
  const results = await readInBatches(chainId, asked, {
    ...plan,
    capacity: accountsPerCall,
    recordBytes: 33,
    decode: (record) =>
      record.startsWith('01')
        ? ok(BigInt(`0x${record.slice(2)}`))
        : failed('The token did not answer for this account.'),
  })
  const found = new Map(asked.map((holder, i) => [holder, results[i]]))
  return new Map(holders.map((holder) => [holder, found.get(holder) ?? failed('This is not an address.')]))
}
