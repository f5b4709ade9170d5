import { defineStore } from 'pinia'
import { onScopeDispose, shallowRef } from 'vue'
import { pollTransaction } from './status.ts'
import { parseCount, parseQuantity } from '../rpc/parse.ts'
import { rpcRequest, withRpc } from '../rpc/client.ts'
import { fingerprint, isSettled, loadTracked, saveTracked, type TrackedTransaction } from './record.ts'
import { isCancelled } from '../wallet/errors.ts'
import { transactionParams, type Transaction } from '../wallet/requests.ts'
import { useWallet } from '../wallet/store.ts'

export type { TrackedTransaction, Transaction }

const firstPauseMs = 200
const longestPauseMs = 4000
/** A prompt that outlived its page never reports a refusal, so it counts as refused after this long. */
const lostPromptMs = 3600_000
/** The most gas that one transaction may have (EIP-7825). */
const gasCap = 2n ** 24n
/**
 * A token with checkpoints overwrites one that is from the same second, and otherwise adds one, so the same call can
 * cost more when it is mined than when it was estimated. This covers three accounts. Unused gas is not paid for.
 */
const defaultSpareGas = 90_000n

export const stillUnderWay = 'An earlier transaction for this is still under way. Wait for it, or dismiss it.'

interface TransactionRequest {
  /** Names the action, so that a page finds its transaction again after a reload. */
  key: string
  label: string
  chainId: number
  /** With no `gas`, it is estimated, and a call that would fail throws `RevertError` before the wallet opens. */
  tx: Transaction
  /** Gas to allow on top of the estimate, for a call that moves the tokens of many accounts. */
  spareGas?: bigint
  /** For a call that one may mean to make twice, such as a transfer: asking while it is under way throws. */
  repeatable?: boolean
}

function estimateGas(chainId: number, tx: Transaction): Promise<bigint> {
  return rpcRequest(chainId, 'eth_estimateGas', [transactionParams(tx)], parseQuantity)
}

export function readGasPrice(chainId: number): Promise<bigint> {
  return rpcRequest(chainId, 'eth_gasPrice', [], parseQuantity)
}

async function gasLimit({ chainId, tx, spareGas = defaultSpareGas }: TransactionRequest): Promise<bigint> {
  if (tx.gas !== undefined) return tx.gas
  const estimate = await estimateGas(chainId, tx)
  // A chain that gives an estimate over the cap does not have the cap.
  return estimate <= gasCap && estimate + spareGas > gasCap ? gasCap : estimate + spareGas
}

/** The gas that the transaction needs, and its price now in wei. Throws `RevertError` if it would fail. */
export async function estimateCost(chainId: number, tx: Transaction): Promise<{ gas: bigint; fee: bigint }> {
  const [gas, price] = await Promise.all([estimateGas(chainId, tx), readGasPrice(chainId)])
  return { gas, fee: gas * price }
}

export const useTransactions = defineStore('transactions', () => {
  const records = shallowRef<TrackedTransaction[]>(loadTracked())
  /** The work under way for each key. Work whose entry is gone or replaced stops writing. */
  const runs = new Map<string, { call: string; resumed: boolean; done: Promise<TrackedTransaction> }>()

  function byKey(key: string): TrackedTransaction | undefined {
    return records.value.find((record) => record.key === key)
  }

  function put(key: string, record: TrackedTransaction | undefined): void {
    records.value = [...records.value.filter((other) => other.key !== key), ...(record ? [record] : [])].sort(
      (a, b) => a.time - b.time,
    )
    saveTracked(key, record)
  }

  function run(
    key: string,
    call: string,
    resumed: boolean,
    work: (isLive: () => boolean) => Promise<TrackedTransaction>,
  ): Promise<TrackedTransaction> {
    const isLive = (): boolean => runs.get(key)?.done === done
    const done: Promise<TrackedTransaction> = Promise.resolve(isLive)
      .then(work)
      .finally(() => isLive() && runs.delete(key))
    runs.set(key, { call, resumed, done })
    return done
  }

  /**
   * Sends a transaction and resolves once it is confirmed, reverted or cancelled; a refusal in the wallet
   * is a cancellation. Asking again for one that is under way sends nothing.
   */
  async function send(order: TransactionRequest): Promise<TrackedTransaction> {
    const call = fingerprint(order.tx)
    const earlier = runs.get(order.key)
    const prompt = lostPrompt(order.key)
    // It may have been confirmed in the wallet, and the page may learn of that during the check.
    const replaces = prompt && (await isUnsent(prompt)) && lostPrompt(order.key)
    const running = runs.get(order.key) ?? earlier
    if (!running || replaces) return run(order.key, call, false, (isLive) => submit(order, call, isLive))
    if (running.call === call && !order.repeatable) return running.done
    throw new Error(stillUnderWay)
  }

  /** The record of a prompt that outlived its page, while nothing is known of its answer. */
  function lostPrompt(key: string): TrackedTransaction | undefined {
    const record = byKey(key)
    return runs.get(key)?.resumed && record?.status === 'signing' ? record : undefined
  }

  async function submit(order: TransactionRequest, call: string, isLive: () => boolean): Promise<TrackedTransaction> {
    const { key, label, chainId } = order
    const tx = { ...order.tx, gas: await gasLimit(order) }
    const { from } = tx
    const start = await withRpc(chainId, async (rpc) => ({
      since: parseCount(await rpc.request('eth_blockNumber', [])),
      nonce: parseCount(await rpc.request('eth_getTransactionCount', [from, 'pending'])),
    }))
    let record: TrackedTransaction = {
      key,
      label,
      chainId,
      status: 'signing',
      time: Date.now(),
      from,
      call,
      ...start,
      logs: [],
    }
    if (!isLive()) return { ...record, status: 'cancelled' }
    put(key, record)
    try {
      record = { ...record, hash: await useWallet().sendTransaction(chainId, tx), status: 'pending' }
    } catch (error) {
      if (!isCancelled(error)) {
        if (isLive()) put(key, undefined)
        throw error
      }
      record = { ...record, status: 'cancelled' }
    }
    if (isLive()) put(key, record)
    return follow(record, isLive)
  }

  async function follow(record: TrackedTransaction, isLive: () => boolean): Promise<TrackedTransaction> {
    for (let pause = firstPauseMs; !isSettled(record); pause = Math.min(pause * 1.5, longestPauseMs)) {
      // An RPC that is down says nothing about the transaction.
      const news = isLive() ? await pollTransaction(record).catch(() => undefined) : undefined
      if (!isLive()) return { ...record, status: 'cancelled' }
      if (news) {
        record = { ...record, ...news }
        const lost = record.status === 'signing' && Date.now() - record.time > lostPromptMs
        if (lost && (await isUnsent(record))) record = { ...record, status: 'cancelled' }
        if (isLive()) put(record.key, record)
      }
      if (!isSettled(record)) await new Promise((resolve) => setTimeout(resolve, pause))
    }
    return record
  }

  /** The transaction once it has settled; nothing when there is none under this key. */
  async function settled(key: string): Promise<TrackedTransaction | undefined> {
    return runs.get(key)?.done ?? byKey(key)
  }

  /** Forgets a transaction. That cannot stop it on the chain, but whoever waits for it is told `cancelled`. */
  function dismiss(key: string): void {
    runs.delete(key)
    put(key, undefined)
  }

  // Follows again what was unsettled when the page was last open.
  for (const record of records.value) {
    if (!isSettled(record)) void run(record.key, record.call, true, (isLive) => follow(record, isLive))
  }

  onScopeDispose(() => runs.clear())

  return { records, send, byKey, settled, dismiss }
})

/** Whether the RPC knows of a transaction from this account that is not mined yet. */
export function hasPending(chainId: number, account: string): Promise<boolean> {
  return withRpc(chainId, async (rpc) => {
    // In this order, one that is sent or mined between the two reads counts as pending.
    const mined = parseCount(await rpc.request('eth_getTransactionCount', [account, 'latest']))
    return parseCount(await rpc.request('eth_getTransactionCount', [account, 'pending'])) > mined
  })
}

function isUnsent({ chainId, from, nonce }: TrackedTransaction): Promise<boolean> {
  return rpcRequest(chainId, 'eth_getTransactionCount', [from, 'pending'], parseCount).then(
    (next) => next <= nonce,
    () => false,
  )
}
