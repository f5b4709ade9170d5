import { defineStore } from 'pinia'
import { onScopeDispose, ref, shallowRef } from 'vue'
import { shortAddress } from '../address.ts'
import { chainName, findChain } from '../chains.ts'
import { toQuantity } from '../rpc/parse.ts'
import { getItem, setItem } from '../../storage/local-storage.ts'
import type { Token } from '../token/token.ts'
import type { TypedData } from '../signatures/typed-data.ts'
import type { SignOptions } from './check-signature.ts'
import { watchWallets, type FoundWallet, type Provider, type WalletInfo } from './discovery.ts'
import { CancelledError, isUnknownChain } from './errors.ts'
import { addChainParams, transactionParams, typedDataJson, type Transaction } from './requests.ts'

const lastWalletKey = 'hustings.wallet.v1'

export const useWallet = defineStore('wallet', () => {
  const wallets = shallowRef<WalletInfo[]>([])
  const account = ref<string>()
  const chainId = ref<number>()
  const walletName = ref<string>()
  /** Whether the page should offer the list of wallets. */
  const choosing = ref(false)
  /** What the wallet is being asked, as a sentence. */
  const waiting = ref<string>()

  let found: FoundWallet[] = []
  let provider: Provider | undefined
  let stopWatching: (() => void) | undefined
  let choosers: { resolve(account: string): void; reject(error: Error): void }[] = []
  const prompts = new Set<{ notice: string; cancel(): void }>()

  /** Looks for wallets, and reconnects the last one without a prompt. */
  function start(): void {
    stopWatching ??= watchWallets((all) => {
      found = all
      wallets.value = all.map(({ info }) => info)
      const last = all.find(({ info }) => info.id === getItem(lastWalletKey))
      // A wallet that is locked or broken leaves the page disconnected, which is all there is to say.
      if (last && !provider) reconnect(last).catch(() => undefined)
    })
  }

  async function reconnect(wallet: FoundWallet): Promise<void> {
    attach(wallet)
    const [accounts, chain] = await Promise.all([
      wallet.provider.request({ method: 'eth_accounts' }),
      wallet.provider.request({ method: 'eth_chainId' }),
    ])
    if (provider !== wallet.provider) return
    onChain(chain)
    onAccounts(accounts)
  }

  async function connect(id: string): Promise<void> {
    const wallet = found.find(({ info }) => info.id === id)
    if (!wallet) throw new Error('That wallet is no longer available. Reload the page and try again.')
    const notice = `Connect ${wallet.info.name} to this page.`
    const accounts = await ask(notice, 'eth_requestAccounts', undefined, wallet.provider)
    if (!firstAccount(accounts)) throw new Error(`${wallet.info.name} shared no account. Unlock it and try again.`)
    const chain = await ask(notice, 'eth_chainId', undefined, wallet.provider)
    attach(wallet)
    setItem(lastWalletKey, id)
    onChain(chain)
    onAccounts(accounts)
  }

  function disconnect(): void {
    stopWaiting()
    detach()
    setItem(lastWalletKey, undefined)
    account.value = chainId.value = walletName.value = undefined
  }

  function attach(wallet: FoundWallet): void {
    detach()
    provider = wallet.provider
    walletName.value = wallet.info.name
    provider.on?.('accountsChanged', onAccounts)
    provider.on?.('chainChanged', onChain)
  }

  function detach(): void {
    provider?.removeListener?.('accountsChanged', onAccounts)
    provider?.removeListener?.('chainChanged', onChain)
    provider = undefined
  }

  function onAccounts(accounts: unknown): void {
    account.value = provider && firstAccount(accounts)
    if (!account.value) return
    // Fetched now, so that a device which goes offline can still sign. A failure is reported on signing.
    import('./check-signature.ts').catch(() => undefined)
    for (const { resolve } of choosers) resolve(account.value)
    choosers = []
    choosing.value = false
  }

  function onChain(chain: unknown): void {
    const id = Number(chain)
    chainId.value = provider && Number.isSafeInteger(id) && id > 0 ? id : undefined
  }

  /** The connected account. With none, asks the user to choose a wallet and waits. */
  function requireAccount(): Promise<string> {
    if (account.value) return Promise.resolve(account.value)
    choosing.value = true
    return new Promise((resolve, reject) => choosers.push({ resolve, reject }))
  }

  function cancelChoosing(): void {
    for (const { reject } of choosers) reject(new CancelledError())
    choosers = []
    choosing.value = false
  }

  /** Has no timeout: a Safe answers when its last owner has signed. */
  async function ask(notice: string, method: string, params?: unknown, target = provider): Promise<unknown> {
    if (!target) throw new Error('Connect a wallet first.')
    const prompt = { notice, cancel: (): void => undefined }
    prompts.add(prompt)
    waiting.value = notice
    try {
      return await new Promise((resolve, reject) => {
        prompt.cancel = () => reject(new CancelledError())
        target.request(params === undefined ? { method } : { method, params }).then(resolve, reject)
      })
    } finally {
      prompts.delete(prompt)
      waiting.value = [...prompts].at(-1)?.notice
    }
  }

  /** Gives up on every open request, as cancelled. A prompt in the wallet stays open. */
  function stopWaiting(): void {
    for (const { cancel } of prompts) cancel()
  }

  async function switchChain(id: number): Promise<void> {
    if (chainId.value === id) return
    const notice = `Switch to ${chainName(id)} in your wallet.`
    const requestSwitch = (): Promise<unknown> =>
      ask(notice, 'wallet_switchEthereumChain', [{ chainId: toQuantity(id) }])
    const hasArrived = async (): Promise<boolean> => {
      onChain(await ask(notice, 'eth_chainId'))
      return chainId.value === id
    }
    try {
      await requestSwitch()
    } catch (error) {
      const chain = findChain(id)
      if (!chain || !isUnknownChain(error)) throw error
      await ask(`Add ${chain.name} to your wallet.`, 'wallet_addEthereumChain', [addChainParams(chain)])
      // Some wallets switch on adding, and some do not.
      if (await hasArrived()) return
      await requestSwitch()
    }
    if (!(await hasArrived())) throw new Error(`Your wallet is not on ${chainName(id)}. Switch to it and try again.`)
  }

  function expectAccount(expected: string): void {
    if (!account.value) throw new Error('Connect a wallet first.')
    if (account.value !== expected) {
      throw new Error(`Your wallet has changed account. Select ${shortAddress(expected)} in it and try again.`)
    }
  }

  async function signTypedData(data: TypedData, signer: string, options: SignOptions = {}): Promise<Uint8Array> {
    const named = data.domain.chainId === undefined ? undefined : Number(data.domain.chainId)
    if (named !== undefined) await switchChain(named)
    expectAccount(signer)
    const chain = named ?? chainId.value
    const [answer, { acceptSignature }] = await Promise.all([
      ask('Sign the message in your wallet.', 'eth_signTypedData_v4', [signer, typedDataJson(data)]),
      import('./check-signature.ts'),
    ])
    return acceptSignature(answer, data, signer, chain, options)
  }

  /** Gives the transaction's hash. */
  async function sendTransaction(id: number, tx: Transaction): Promise<string> {
    await switchChain(id)
    expectAccount(tx.from)
    // With the chain named, a wallet that has moved on in the meantime refuses.
    const params = [{ ...transactionParams(tx), chainId: toQuantity(id) }]
    const hash = await ask('Confirm the transaction in your wallet.', 'eth_sendTransaction', params)
    if (typeof hash === 'string' && /^0x[0-9a-fA-F]{64}$/.test(hash)) return hash.toLowerCase()
    throw new Error('Your wallet did not say whether it sent the transaction. Look in the wallet before trying again.')
  }

  /** Offers the token to the wallet's own list (EIP-747). Tells whether the wallet took it. */
  async function watchAsset(
    token: Pick<Token, 'chainId' | 'address' | 'symbol' | 'decimals'> & { chainSymbol?: string },
  ): Promise<boolean> {
    await requireAccount()
    await switchChain(token.chainId)
    const options = { address: token.address, symbol: token.chainSymbol ?? token.symbol, decimals: token.decimals }
    return (await ask(`Add ${token.symbol} to your wallet.`, 'wallet_watchAsset', { type: 'ERC20', options })) === true
  }

  onScopeDispose(() => {
    stopWatching?.()
    detach()
  })

  return {
    wallets,
    account,
    chainId,
    walletName,
    choosing,
    waiting,
    start,
    connect,
    disconnect,
    requireAccount,
    cancelChoosing,
    switchChain,
    signTypedData,
    sendTransaction,
    watchAsset,
    stopWaiting,
  }
})

function firstAccount(accounts: unknown): string | undefined {
  const first: unknown = Array.isArray(accounts) ? accounts[0] : undefined
  return typeof first === 'string' && /^0x[0-9a-fA-F]{40}$/.test(first) ? first.toLowerCase() : undefined
}
