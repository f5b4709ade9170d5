import { defineStore } from 'pinia'
import { onScopeDispose, shallowRef } from 'vue'
import { pollTransaction } from './status.ts'
import { chooseGasLimit, estimateCost } from './gas.ts'
import { parseCount } from '../rpc/parse.ts'
import { rpcRequest, withRpc } from '../rpc/client.ts'
import { fingerprint, isSettled, loadTracked, readTracked, saveTracked, type TrackedTransaction } from './record.ts'
import { isCancelled } from '../wallet/errors.ts'
import type { Transaction } from '../wallet/requests.ts'
import { useWallet } from '../wallet/store.ts'

export type { TrackedTransaction, Transaction }
export { estimateCost }

const firstPauseMs = 200
const longestPauseMs = 4000
/** A prompt that outlived its page never reports a refusal, so it counts as refused after this long. */
const lostPromptMs = 3600_000

export const stillUnderWay = 'An earlier transaction for this is still under way. Wait for it, or stop following it.'
const maybeConfirmed =
  'An earlier request for this is still under way, and may have been confirmed in your wallet. If your wallet shows that it was not, stop following it and try again.'

interface TransactionRequest {
  /** Names the action, so that a page finds its transaction again after a reload. */
  key: string
  label: string
  chainId: number
  /** With no `gas`, it is estimated, and a call that would fail throws `RevertError` before the wallet opens. */
  tx: Transaction
  /** How many more new storage slots than estimated the call may fill when it is mined. By default three. */
  spareSlots?: number
  /** For a call that one may mean to make twice, such as a transfer: it is never joined or asked for again. */
  repeatable?: boolean
  /** Says what the call pays, to whoever asks `unmined` later. */
  subject?: string
}

/** Where a transaction is followed once the page no longer shows it. */
const hiddenKey = ({ key, time }: TrackedTransaction): string => `hidden/${time}/${key}`

export const useTransactions = defineStore('transactions', () => {
  const records = shallowRef<TrackedTransaction[]>(loadTracked())
  /** The work under way for each key. Work whose entry is gone or replaced stops writing. */
  const runs = new Map<string, { call: string; resumed: boolean; done: Promise<TrackedTransaction> }>()

  function byKey(key: string): TrackedTransaction | undefined {
    return records.value.find((record) => record.key === key)
  }

  function put(key: string, record: TrackedTransaction | undefined): void {
    const kept = record?.hiddenFrom !== undefined && isSettled(record) ? undefined : record
    const others = records.value.filter((other) => other.key !== key)
    records.value = (kept ? [...others, kept] : others).sort((a, b) => a.time - b.time)
    // Another tab may have begun a later transaction under this key.
    if (!record || (readTracked(key)?.time ?? 0) <= record.time) saveTracked(key, kept)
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
  async function send(request: TransactionRequest): Promise<TrackedTransaction> {
    const { key } = request
    const call = fingerprint(request.tx)
    const start = (): Promise<TrackedTransaction> => run(key, call, false, (isLive) => submit(request, call, isLive))
    resumeStored()
    const earlier = runs.get(key)
    const prompt = lostPrompt(key)
    // An unused nonce proves nothing: a wallet may relay a transaction privately, unseen by any RPC until it is mined.
    if (prompt && request.repeatable) throw new Error(maybeConfirmed)
    // The page may learn the prompt's answer during the check.
    if (prompt && (await isNonceUnused(prompt)) && lostPrompt(key)) {
      dismiss(key)
      return start()
    }
    const running = runs.get(key) ?? earlier
    if (!running) return start()
    if (running.call === call && !request.repeatable) return running.done
    throw new Error(stillUnderWay)
  }

  /** The record of a prompt that outlived its page, while nothing is known of its answer. */
  function lostPrompt(key: string): TrackedTransaction | undefined {
    const record = byKey(key)
    return runs.get(key)?.resumed && record?.status === 'signing' ? record : undefined
  }

  /** The nonce that the wallet will probably choose, counting our transactions that the RPC may not have seen. */
  function expectedNonce(chainId: number, from: string, nextAtRpc: number): number {
    const sent = unmined(chainId, from).filter((one) => one.hash && !one.maybeReplaced && !one.hiddenFrom)
    return Math.max(nextAtRpc, ...sent.map(({ nonce }) => nonce + 1))
  }

  async function submit(request: TransactionRequest, call: string, isLive: () => boolean): Promise<TrackedTransaction> {
    const { key, label, chainId, subject, spareSlots } = request
    const tx = { ...request.tx, gas: request.tx.gas ?? (await chooseGasLimit(chainId, request.tx, spareSlots)) }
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
      subject,
      since: start.since,
      nonce: expectedNonce(chainId, from, start.nonce),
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
    else if (runs.has(hiddenKey(record))) hide(record)
    return follow(record, isLive)
  }

  async function follow(record: TrackedTransaction, isLive: () => boolean): Promise<TrackedTransaction> {
    for (let pauseMs = firstPauseMs; !isSettled(record); pauseMs = Math.min(pauseMs * 1.5, longestPauseMs)) {
      // An RPC that is down says nothing about the transaction.
      let news = isLive() ? await pollTransaction(record).catch(() => undefined) : undefined
      const isLost = record.status === 'signing' && Date.now() - record.time > lostPromptMs
      if (news && !news.status && isLost && (await isNonceUnused({ ...record, ...news })))
        news = { status: 'cancelled' }
      if (!isLive()) return { ...record, status: 'cancelled' }
      // The tab that opened a prompt is the one that hears its answer.
      const stored = record.status === 'signing' ? readTracked(record.key) : undefined
      if (stored?.time === record.time && stored.status !== 'signing') news = stored
      if (news) {
        record = { ...record, ...news }
        put(record.key, record)
      }
      if (!isSettled(record)) await new Promise((resolve) => setTimeout(resolve, pauseMs))
    }
    return record
  }

  function resume(record: TrackedTransaction): void {
    put(record.key, record)
    void run(record.key, record.call, true, (isLive) => follow(record, isLive))
  }

  /** Follows what was unsettled when the page was last open, and what other tabs have sent since. */
  function resumeStored(): void {
    for (const record of loadTracked()) {
      if (!isSettled(record) && !runs.has(record.key)) resume(record)
    }
  }

  function hide(record: TrackedTransaction): void {
    resume({ ...record, key: hiddenKey(record), hiddenFrom: record.key })
  }

  /**
   * The account's transactions from this browser that may yet be mined, including those of other tabs and those that
   * were dismissed. Their records are the only sign of the ones that a wallet relays privately.
   */
  function unmined(chainId: number, from: string): TrackedTransaction[] {
    resumeStored()
    return records.value.filter((record) => record.chainId === chainId && record.from === from && !isSettled(record))
  }

  /** The transaction once it has settled; nothing when there is none under this key. */
  async function settled(key: string): Promise<TrackedTransaction | undefined> {
    return runs.get(key)?.done ?? byKey(key)
  }

  /**
   * Takes a transaction off the page, and tells whoever waits for it `cancelled`. That cannot stop it on the chain, so
   * `unmined` still lists it until it settles.
   */
  function dismiss(key: string): void {
    const record = byKey(key)
    runs.delete(key)
    put(key, undefined)
    if (record && !isSettled(record)) hide(record)
  }

  resumeStored()
  onScopeDispose(() => runs.clear())

  return { records, send, byKey, settled, unmined, dismiss }
})

/** Whether the RPC knows of a transaction from this account that is not mined yet. See also `unmined`. */
export function hasPending(chainId: number, account: string): Promise<boolean> {
  return withRpc(chainId, async (rpc) => {
    // In this order, one that is sent or mined between the two reads counts as pending.
    const mined = parseCount(await rpc.request('eth_getTransactionCount', [account, 'latest']))
    return parseCount(await rpc.request('eth_getTransactionCount', [account, 'pending'])) > mined
  })
}

function isNonceUnused({ chainId, from, nonce }: TrackedTransaction): Promise<boolean> {
  return rpcRequest(chainId, 'eth_getTransactionCount', [from, 'pending'], parseCount).then(
    (next) => next <= nonce,
    () => false,
  )
}
