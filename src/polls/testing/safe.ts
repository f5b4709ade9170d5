import { createRequire } from 'node:module'
import { concat, Contract, ZeroAddress, zeroPadValue } from 'ethers'

/** A real Safe with one owner. `approve` is what its app does for a message that it signs on-chain. */
export async function deploySafe(evm) {
  const artifact = (path: string) =>
    createRequire(import.meta.url)(`@safe-global/safe-contracts/build/artifacts/contracts/${path}.json`)
  const [owner] = evm.wallets
  const singleton = await evm.deploy(artifact('Safe.sol/Safe'))
  const handler = await evm.deploy(artifact('handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler'))
  const library = await evm.deploy(artifact('libraries/SignMessageLib.sol/SignMessageLib'))
  const proxy = await evm.deploy(artifact('proxies/SafeProxy.sol/SafeProxy'), singleton)
  const safe = new Contract(proxy.target, singleton.interface, owner)
  await (await safe.setup([owner.address], 1, ZeroAddress, '0x', handler, ZeroAddress, 0, ZeroAddress)).wait()
  const bySender = concat([zeroPadValue(owner.address, 32), new Uint8Array(32), '0x01'])
  return {
    address: String(safe.target).toLowerCase(),
    async approve(digest: string) {
      const call = library.interface.encodeFunctionData('signMessage', [digest])
      await (await safe.execTransaction(library, 0, call, 1, 0, 0, 0, ZeroAddress, ZeroAddress, bySender)).wait()
    },
  }
}
