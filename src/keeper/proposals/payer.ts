import { keccak256 } from 'ethers/crypto'
import type { Wallet } from 'ethers/wallet'
import { rpcRequest } from '../../chain/rpc/client.ts'
import { fieldsOf, parseCount, parseQuantity } from '../../chain/rpc/parse.ts'
import { chooseGasLimit, readCoinBalance, readGasPrice } from '../../chain/transactions/gas.ts'
import type { Transaction } from '../../chain/wallet/requests.ts'
import type { Ledger } from './ledger.ts'

/** What a unit of gas may cost. Without a tip, the chain has no base fee and `maxFee` is the price. */
interface Price {
  maxFee: bigint
  tip?: bigint
}

export interface Mined {
  hash: string
  succeeded: boolean
  fee: bigint
}

export interface PayerOptions {
  chainId: number
  wallet: Wallet
  budget: bigint
  ledger: Ledger
  /** Rejects unless the ledger is safely on disk. */
  save(ledger: Ledger): Promise<void>
}

/** A transaction that has waited this long may be replaced by one that pays more. */
export const replaceAfterMs = 45_000

const max = (a: bigint, b: bigint): bigint => (a > b ? a : b)
/** Nodes take a replacement only if it pays a tenth more. */
const raised = (fee: bigint): bigint => fee + fee / 4n + 1n

function parseReceipt(hash: string, result: unknown): Mined | undefined {
  if (result === null) return undefined
  // Rollups of the OP Stack charge `l1Fee` on top of the gas.
  const { status, gasUsed, effectiveGasPrice, l1Fee } = fieldsOf(result)
  const fee = parseQuantity(gasUsed) * parseQuantity(effectiveGasPrice) + parseQuantity(l1Fee ?? '0x0')
  return { hash, succeeded: parseQuantity(status) === 1n, fee }
}

/**
 * Sends one account's transactions on one chain, one at a time, within a budget. The most that a transaction can
 * cost is on disk before the transaction leaves, so no crash can make it spend more, or pay for anything twice.
 */
export class Payer {
  readonly chainId: number
  readonly address: string
  readonly #options: PayerOptions
  #ledger: Ledger

  constructor(options: PayerOptions) {
    this.address = options.wallet.address.toLowerCase()
    this.chainId = options.chainId
    this.#options = options
    const { spent, pending } = options.ledger
    // The key has been changed, and the old key's transaction may still be mined.
    this.#ledger = pending && pending.from !== this.address ? { spent: spent + pending.reserved } : options.ledger
  }

  get budgetLeft(): bigint {
    return max(0n, this.#options.budget - this.#ledger.spent)
  }

  /** Whether a transaction is on its way, and too young to be replaced. */
  get isWaiting(): boolean {
    const { pending } = this.#ledger
    return pending !== undefined && Math.abs(Date.now() - pending.signedAt) < replaceAfterMs
  }

  /** Books the pending transaction and gives it, if it has been mined. Otherwise broadcasts it again. */
  async settle(): Promise<Mined | undefined> {
    const { pending, spent } = this.#ledger
    if (!pending) return undefined
    // The nonce comes first: a transaction that is mined between the two reads then shows its receipt.
    const nonce = await this.#readNonce()
    for (const hash of pending.hashes) {
      const mined = await this.#ask('eth_getTransactionReceipt', [hash], (result) => parseReceipt(hash, result))
      if (!mined) continue
      await this.#save({ spent: spent + mined.fee })
      return mined
    }
    if (nonce !== pending.nonce && !this.isWaiting) {
      // Either the nonce is used and no receipt shows by what, or a reorganisation has undone an earlier transaction,
      // whose nonce the next must take. This one may have been mined, or may yet be, so the worst is assumed.
      await this.#save({ spent: spent + pending.reserved })
    } else if (nonce <= pending.nonce) {
      // A node that has it already refuses it, and there is no telling that from other refusals.
      await this.#broadcast(pending.signed).catch(() => {})
    }
    return undefined
  }

  /** Sends a transaction that carries no coins, in place of any that is pending. Gives its hash, or says what it would exceed. */
  async send(tx: Transaction, spareSlots?: number): Promise<{ hash: string } | { exceeds: 'budget' | 'balance' }> {
    const { chainId, wallet } = this.#options
    const { pending, spent } = this.#ledger
    const [gasLimit, price, balance, nonce] = await Promise.all([
      chooseGasLimit(chainId, tx, spareSlots),
      this.#readPrice(),
      readCoinBalance(chainId, this.address),
      pending?.nonce ?? this.#readNonce(),
    ])
    const cost = gasLimit * price.maxFee
    if (cost > this.budgetLeft) return { exceeds: 'budget' }
    if (cost > balance) return { exceeds: 'balance' }

    const fees =
      price.tip === undefined
        ? { type: 0, gasPrice: price.maxFee }
        : { type: 2, maxFeePerGas: price.maxFee, maxPriorityFeePerGas: price.tip }
    const signed = await wallet.signTransaction({ to: tx.to, data: tx.data, chainId, nonce, gasLimit, ...fees })
    const hash = keccak256(signed)
    const hashes = [...(pending?.hashes ?? []), hash]
    const reserved = max(cost, pending?.reserved ?? 0n)
    await this.#save({
      spent,
      pending: { ...price, from: this.address, nonce, hashes, signed, signedAt: Date.now(), reserved },
    })
    await this.#broadcast(signed)
    return { hash }
  }

  /** Enough for the base fee to double, and to replace what is pending. */
  async #readPrice(): Promise<Price> {
    const [gasPrice, baseFee] = await Promise.all([
      readGasPrice(this.chainId),
      this.#ask('eth_getBlockByNumber', ['latest', false], (block) => {
        const { baseFeePerGas } = fieldsOf(block)
        return baseFeePerGas ? parseQuantity(baseFeePerGas) : undefined
      }),
    ])
    const { pending } = this.#ledger
    const leastFee = pending ? raised(pending.maxFee) : 0n
    if (baseFee === undefined) return { maxFee: max(gasPrice, leastFee) }
    const tip = max(gasPrice - baseFee, pending ? raised(pending.tip ?? 0n) : 0n)
    return { maxFee: max(2n * baseFee + tip, leastFee), tip }
  }

  #readNonce(): Promise<number> {
    return this.#ask('eth_getTransactionCount', [this.address, 'latest'], parseCount)
  }

  #broadcast(signed: string): Promise<unknown> {
    return rpcRequest(this.chainId, 'eth_sendRawTransaction', [signed])
  }

  #ask<T>(method: string, params: unknown[], parse: (result: unknown) => T): Promise<T> {
    return rpcRequest(this.chainId, method, params, parse)
  }

  async #save(ledger: Ledger): Promise<void> {
    await this.#options.save(ledger)
    this.#ledger = ledger
  }
}
