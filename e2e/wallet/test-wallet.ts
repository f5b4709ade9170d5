import { signTypedData, SignTypedDataVersion, TypedDataUtils } from '@metamask/eth-sig-util'
import { getBytes, hexlify, JsonRpcProvider, toQuantity, Wallet } from 'ethers'

export interface WalletOptions {
  privateKey: string
  /** Where transactions and reads go. */
  chainUrl: string
  name?: string
  /** The chain that the wallet starts on. */
  chainId?: number
  /** The chains that it can switch to without adding them. By default, the local chain. */
  knownChains?: number[]
  /** Offers `window.ethereum` and no EIP-6963 announcement. */
  legacyOnly?: boolean
}

export interface Hold {
  /** Resolves when the prompt opens. */
  asked: Promise<void>
  release(): void
  reject(): void
}

type Notify = (method: string, params: (origin: string) => unknown) => Promise<void>
type SignDigest = (digest: string) => string | Uint8Array | Promise<string | Uint8Array>
type Params = Record<string, string>

const LOCAL_CHAIN = 31337
const V4 = SignTypedDataVersion.V4
const READS = /^eth_(blockNumber|call|estimateGas|gasPrice|feeHistory|get[A-Z]\w+)$/

function refusal(code: number, message: string): Error {
  return Object.assign(new Error(message), { code })
}

/** The extension's half of the wallet: its keys, its rules, and a user who approves unless told otherwise. */
export class TestWallet {
  /** What pages have asked, oldest first. */
  readonly requests: { method: string; params: unknown }[] = []
  /** Signs with a v of 0 or 1, as some hardware wallets do. */
  lowV = false
  chainId: number

  #key: Wallet
  #contract?: { address: string; sign: SignDigest }
  readonly #chainUrl: string
  readonly #knownChains: Set<number>
  readonly #notify: Notify
  readonly #permitted = new Set<string>()
  readonly #connecting = new Set<string>()
  readonly #holds: { method?: string; open(): void; approved: Promise<boolean> }[] = []

  constructor(options: WalletOptions, notify: Notify) {
    this.#key = new Wallet(options.privateKey)
    this.#chainUrl = options.chainUrl
    this.chainId = options.chainId ?? LOCAL_CHAIN
    this.#knownChains = new Set([this.chainId, ...(options.knownChains ?? [LOCAL_CHAIN])])
    this.#notify = notify
  }

  /** In lower case, as MetaMask gives it. */
  get address(): string {
    return (this.#contract?.address ?? this.#key.address).toLowerCase()
  }

  setAccount(privateKey: string): Promise<void> {
    this.#key = new Wallet(privateKey)
    this.#contract = undefined
    return this.#announceAccounts()
  }

  /** Becomes a contract wallet, which signs messages through `sign` and sends no transactions. */
  actAs(address: string, sign: SignDigest): Promise<void> {
    this.#contract = { address, sign }
    return this.#announceAccounts()
  }

  setChain(id: number): Promise<void> {
    this.chainId = id
    this.#knownChains.add(id)
    return this.#notify('metamask_chainChanged', () => this.#network())
  }

  /** The user refuses the next prompt, or the next for `method`. */
  rejectNext(method?: string): void {
    this.holdNext(method).reject()
  }

  /** The user leaves the next prompt open, or the next for `method`. It outlives a reload of the page. */
  holdNext(method?: string): Hold {
    const asked = Promise.withResolvers<void>()
    const approved = Promise.withResolvers<boolean>()
    this.#holds.push({ method, open: asked.resolve, approved: approved.promise })
    return { asked: asked.promise, release: () => approved.resolve(true), reject: () => approved.resolve(false) }
  }

  /** Answers one request of a page. */
  async handle(origin: string, method: string, params: unknown): Promise<unknown> {
    if (method === 'metamask_getProviderState') return { ...this.#network(), accounts: this.#accounts(origin) }
    this.requests.push({ method, params })
    const [first, second] = Array.isArray(params) ? params : []
    switch (method) {
      case 'eth_chainId':
        return toQuantity(this.chainId)
      case 'eth_accounts':
        return this.#accounts(origin)
      case 'eth_requestAccounts':
        return this.#connect(origin)
      case 'wallet_revokePermissions':
        this.#permitted.delete(origin)
        return this.#announceAccounts().then(() => null)
      case 'wallet_switchEthereumChain':
        return this.#switchChain(first)
      case 'wallet_addEthereumChain':
        return this.#addChain(first)
      case 'wallet_watchAsset':
        return this.#watchAsset(params as { type?: string; options?: Params })
      case 'eth_signTypedData_v4':
        return this.#sign(origin, first, second)
      case 'eth_sendTransaction':
        return this.#send(origin, first)
      default:
        if (READS.test(method)) return this.#onChain((provider) => provider.send(method, (params ?? []) as unknown[]))
        throw refusal(-32601, `The method "${method}" does not exist.`)
    }
  }

  #network() {
    return { chainId: toQuantity(this.chainId), networkVersion: String(this.chainId), isConnected: true }
  }

  #accounts(origin: string): string[] {
    return this.#permitted.has(origin) ? [this.address] : []
  }

  #announceAccounts(): Promise<void> {
    return this.#notify('metamask_accountsChanged', (origin) => this.#accounts(origin))
  }

  #authorise(origin: string, account: unknown): void {
    if (!this.#accounts(origin).includes(String(account).toLowerCase())) {
      throw refusal(4100, 'The user has not authorised this account.')
    }
  }

  async #prompt(method: string): Promise<void> {
    const index = this.#holds.findIndex((hold) => (hold.method ?? method) === method)
    if (index < 0) return
    const [hold] = this.#holds.splice(index, 1)
    hold.open()
    if (!(await hold.approved)) throw refusal(4001, 'User rejected the request.')
  }

  async #connect(origin: string): Promise<string[]> {
    if (this.#connecting.has(origin)) throw refusal(-32002, 'A request for permissions is already pending.')
    if (!this.#permitted.has(origin)) {
      this.#connecting.add(origin)
      await this.#prompt('eth_requestAccounts').finally(() => this.#connecting.delete(origin))
      this.#permitted.add(origin)
      await this.#announceAccounts()
    }
    return this.#accounts(origin)
  }

  async #switchChain({ chainId }: Params): Promise<null> {
    const id = parseChainId(chainId)
    if (!this.#knownChains.has(id)) throw refusal(4902, `Unrecognized chain ID "${chainId}".`)
    if (id === this.chainId) return null
    await this.#prompt('wallet_switchEthereumChain')
    await this.setChain(id)
    return null
  }

  async #addChain(chain: {
    chainId: string
    chainName?: string
    rpcUrls?: string[]
    nativeCurrency?: { decimals: number }
  }) {
    const id = parseChainId(chain.chainId)
    const secure = chain.rpcUrls?.some((url) => /^(https:|http:\/\/(localhost|127\.0\.0\.1)\b)/.test(url))
    if (!chain.chainName || !secure || chain.nativeCurrency?.decimals !== 18) {
      throw refusal(-32602, 'Expected a chain name, an HTTPS RPC and a currency with 18 decimals.')
    }
    await this.#prompt('wallet_addEthereumChain')
    await this.setChain(id)
    return null
  }

  async #watchAsset({ type, options }: { type?: string; options?: Params }): Promise<boolean> {
    if (type !== 'ERC20' || !options?.address || !options.symbol || options.symbol.length > 11) {
      throw refusal(-32602, 'Expected an ERC20 with an address and a symbol of at most 11 characters.')
    }
    await this.#prompt('wallet_watchAsset')
    return true
  }

  /** Signs with the account that is selected on approval, so that a test can change it in mid-signature. */
  async #sign(origin: string, account: string, json: string): Promise<string> {
    this.#authorise(origin, account)
    const data = JSON.parse(json)
    const named = data.domain?.chainId
    if (named !== undefined && Number(named) !== this.chainId) {
      throw refusal(-32602, `Provided chainId "${named}" must match the active chainId "${this.chainId}"`)
    }
    const digest = hexlify(TypedDataUtils.eip712Hash(data, V4))
    await this.#prompt('eth_signTypedData_v4')
    if (this.#contract) return hexlify(await this.#contract.sign(digest))
    const privateKey = Buffer.from(getBytes(this.#key.privateKey))
    const signature = getBytes(signTypedData({ privateKey, data, version: V4 }))
    if (this.lowV) signature[64] -= 27
    return hexlify(signature)
  }

  async #send(origin: string, { from, to, data, value, gas, chainId }: Params): Promise<string> {
    this.#authorise(origin, from)
    if (this.#contract) throw refusal(4200, 'This wallet cannot send from a contract.')
    if (chainId !== undefined && parseChainId(chainId) !== this.chainId) {
      throw refusal(-32602, 'The chainId of the transaction must match the active chain.')
    }
    const key = this.#key
    const request = { to, data, value, gasLimit: gas, chainId: this.chainId }
    await this.#prompt('eth_sendTransaction')
    return this.#onChain(async (provider) => (await key.connect(provider).sendTransaction(request)).hash)
  }

  async #onChain<T>(task: (provider: JsonRpcProvider) => Promise<T>): Promise<T> {
    const provider = new JsonRpcProvider(this.#chainUrl, this.chainId, { staticNetwork: true, batchMaxCount: 1 })
    try {
      return await task(provider)
    } finally {
      provider.destroy()
    }
  }
}

function parseChainId(chainId: unknown): number {
  if (typeof chainId === 'string' && /^0x[1-9a-f][0-9a-f]*$/i.test(chainId)) return Number(chainId)
  throw refusal(-32602, 'Expected an unpadded, 0x-prefixed chain id.')
}
