import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { Contract, ContractFactory, HDNodeWallet, JsonRpcProvider, Wallet, type InterfaceAbi } from 'ethers'

export interface Artifact {
  abi: InterfaceAbi
  bytecode: string
}

export interface Evm {
  url: string
  provider: JsonRpcProvider
  /** Anvil's ten funded accounts. */
  wallets: Wallet[]
  /** Deploys from the first wallet. */
  deploy(artifact: Artifact, ...args: unknown[]): Promise<Contract>
  stop(): Promise<void>
}

const mnemonic = 'test test test test test test test test test test test junk'

/** The binary itself, not its Node wrapper, so that stopping the child stops the chain. */
function anvilPath(): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch
  const file = process.platform === 'win32' ? 'anvil.exe' : 'anvil'
  return createRequire(import.meta.url).resolve(`@foundry-rs/anvil-${process.platform}-${arch}/bin/${file}`)
}

/** Starts a real EVM on a free loopback port. */
export async function startEvm(extraAnvilArgs: string[] = []): Promise<Evm> {
  const child = spawn(anvilPath(), ['--host', '127.0.0.1', '--port', '0', ...extraAnvilArgs], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const kill = () => void child.kill('SIGKILL')
  process.once('exit', kill)
  const url = await new Promise<string>((resolve, reject) => {
    let banner = ''
    const read = (chunk: Buffer) => {
      banner += chunk
      const match = /Listening on (127\.0\.0\.1:\d+)\s/.exec(banner)
      if (!match) return
      child.stdout.off('data', read).resume()
      resolve(`http://${match[1]}`)
    }
    child.stdout.on('data', read)
    child.once('error', reject)
    child.once('exit', (code) => reject(new Error(`anvil ended with code ${code}: ${banner}`)))
  })

  const options = { cacheTimeout: -1, pollingInterval: 25, batchStallTime: 0, staticNetwork: true }
  const provider = new JsonRpcProvider(url, undefined, options)
  provider.pollingInterval = options.pollingInterval
  // A transfer estimated in the second of an account's last checkpoint overwrites it; mined later, it adds one.
  const estimate = provider.estimateGas.bind(provider)
  provider.estimateGas = async (transaction) => (await estimate(transaction)) + 100_000n
  await provider.getNetwork()
  const accounts = HDNodeWallet.fromPhrase(mnemonic, undefined, "m/44'/60'/0'/0")
  const wallets = Array.from({ length: 10 }, (_, index) => new Wallet(accounts.deriveChild(index).privateKey, provider))

  return {
    url,
    provider,
    wallets,
    async deploy(artifact, ...args) {
      const contract = await new ContractFactory(artifact.abi, artifact.bytecode, wallets[0]).deploy(...args)
      await contract.deploymentTransaction()!.wait()
      return contract as Contract
    },
    async stop() {
      provider.destroy()
      process.off('exit', kill)
      if (child.exitCode !== null || child.signalCode !== null) return
      kill()
      await once(child, 'exit')
    },
  }
}
