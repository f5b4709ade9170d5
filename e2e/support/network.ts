import { fileURLToPath } from 'node:url'
import { ContractFactory, HDNodeWallet, JsonRpcProvider, parseEther, toQuantity, Wallet, type Contract } from 'ethers'
import { setChains } from '../../src/chain/chains.ts'
import { startDevnet, type Devnet, type DevnetOptions } from '../../src/devnet/index.ts'
import { startClient } from '../../src/waku/testing/client.ts'

export const site = fileURLToPath(new URL('../../dist', import.meta.url))

/** Whole tokens or ether, in base units. */
export const tokens = (amount: number) => parseEther(String(amount))

export type Network = Awaited<ReturnType<typeof startNetwork>>

/** A local network that serves the production build, with what a test needs to act on it from outside. */
export async function startNetwork(options: DevnetOptions = {}) {
  const devnet: Devnet = await startDevnet({ site, ...options })
  setChains(devnet.config.chains)
  const provider = new JsonRpcProvider(devnet.chainUrl, 31337, {
    staticNetwork: true,
    cacheTimeout: -1,
    batchMaxCount: 1,
  })
  provider.pollingInterval = 100
  const phrase = 'test test test test test test test test test test test junk'
  const root = HDNodeWallet.fromPhrase(phrase, undefined, "m/44'/60'/0'/0")
  /** Funded, and holding the sample token. The first holds most of it. */
  const accounts = Array.from({ length: 10 }, (_, index) => new Wallet(root.deriveChild(index).privateKey, provider))
  let client: ReturnType<typeof startClient> | undefined

  return Object.assign(devnet, {
    provider,
    accounts,
    /** A new account with no tokens, and with ETH only if asked. */
    async newAccount(ether = 0) {
      const account = new Wallet(Wallet.createRandom().privateKey, provider)
      await provider.send('anvil_setBalance', [account.address, toQuantity(parseEther(String(ether)))])
      return account
    },
    /** Deploys a contract of `src/contracts/generated`, from the last account. */
    async deploy(artifact: { abi: readonly string[]; bytecode: string }, ...args: unknown[]) {
      const contract = await new ContractFactory(artifact.abi, artifact.bytecode, accounts[9]).deploy(...args)
      return (await contract.waitForDeployment()) as Contract
    },
    /** A Waku client in this process. It works with real nodes too. */
    client: () => (client ??= startClient(devnet.config)),
    async close() {
      await client?.stop()
      provider.destroy()
      await devnet.stop()
    },
  })
}
