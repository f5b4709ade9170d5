import { fieldsOf, parseCount, parseData, parseQuantity, toQuantity } from '../rpc/parse.ts'
import { RpcEndpointError } from '../rpc/errors.ts'
import { withRpc, type Rpc } from '../rpc/client.ts'
import { fingerprint, type TrackedTransaction } from './record.ts'

/** How many whole blocks one poll may download. The next poll carries on from there. */
const blocksPerPoll = 25

/** Looks at the chain once, and gives what has changed about the transaction. */
export function pollTransaction(record: TrackedTransaction): Promise<Partial<TrackedTransaction>> {
  return withRpc(record.chainId, async (rpc) => {
    let seen: Partial<TrackedTransaction> = {}
    if (record.hash) {
      const outcome = await readOutcome(rpc, record.hash)
      if (outcome) return outcome
      // The wallet chooses the nonce, and may not have chosen the one expected.
      const sent = await rpc.request('eth_getTransactionByHash', [record.hash])
      if (sent !== null) seen = { nonce: parseCount(fieldsOf(sent).nonce), nonceSeen: true, maybeReplaced: false }
    }
    const known = { ...record, ...seen }
    // The guessed nonce has no more to tell, so only the hash can settle it.
    if (known.maybeReplaced) return seen
    const head = parseCount(await rpc.request('eth_blockNumber', []))
    if (head <= record.since) return seen
    if (!(await isUsed(rpc, record.from, known.nonce, head))) return { ...seen, since: head }
    return { ...seen, ...(await findByNonce(rpc, known, head)) }
  })
}

async function findByNonce(rpc: Rpc, record: TrackedTransaction, head: number): Promise<Partial<TrackedTransaction>> {
  const first = await narrow(rpc, record, head)
  const last = Math.min(head, first + blocksPerPoll - 1)
  for (let number = first; number <= last; number++) {
    const { transactions } = fieldsOf(await rpc.request('eth_getBlockByNumber', [toQuantity(number), true]))
    if (!Array.isArray(transactions)) throw new RpcEndpointError('behind')
    const mined = transactions
      .map(fieldsOf)
      .find((tx) => String(tx.from).toLowerCase() === record.from && parseCount(tx.nonce) === record.nonce)
    if (!mined) continue

    const hash = parseData(mined.hash)
    const to = mined.to ? parseData(mined.to) : undefined
    const call = fingerprint({ to, data: parseData(mined.input), value: parseQuantity(mined.value) })
    if (hash !== record.hash && call !== record.call) {
      if (record.nonceSeen) return { status: 'cancelled', hash, block: number }
      // The nonce was a guess, and an earlier transaction that was relayed privately may have had it.
      return record.hash ? { maybeReplaced: true } : { nonce: record.nonce + 1, since: number - 1 }
    }
    const spedUp = record.spedUp || (record.hash !== undefined && hash !== record.hash)
    return { spedUp, ...((await readOutcome(rpc, hash)) ?? { status: 'pending', hash }) }
  }
  return { since: last }
}

/** The first block that may hold the transaction. Bisects as far as the RPC has the state to. */
async function narrow(rpc: Rpc, { from, nonce, since }: TrackedTransaction, head: number): Promise<number> {
  let [low, high] = [since + 1, head]
  try {
    while (low < high) {
      const middle = Math.floor((low + high) / 2)
      if (await isUsed(rpc, from, nonce, middle)) high = middle
      else low = middle + 1
    }
  } catch (error) {
    if (!(error instanceof RpcEndpointError && (error.fault === 'pruned' || error.fault === 'refused'))) throw error
  }
  return low
}

async function isUsed(rpc: Rpc, account: string, nonce: number, block: number): Promise<boolean> {
  return parseCount(await rpc.request('eth_getTransactionCount', [account, toQuantity(block)])) > nonce
}

async function readOutcome(rpc: Rpc, hash: string): Promise<Partial<TrackedTransaction> | undefined> {
  const result = await rpc.request('eth_getTransactionReceipt', [hash])
  if (result === null) return undefined
  const { status, blockNumber, contractAddress, logs } = fieldsOf(result)
  if (!Array.isArray(logs)) throw new RpcEndpointError('bad-answer')
  return {
    status: parseCount(status) === 1 ? 'confirmed' : 'reverted',
    hash,
    block: parseCount(blockNumber),
    contractAddress: contractAddress ? parseData(contractAddress) : undefined,
    logs: logs.map(fieldsOf).map(({ address, topics, data }) => ({
      address: parseData(address),
      topics: Array.isArray(topics) ? topics.map(parseData) : [],
      data: parseData(data),
    })),
  }
}
