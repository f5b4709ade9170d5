import { Contract } from 'ethers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { CHAIN, useRpcs } from '../../chain/testing/network.ts'
import { factories } from '../../contracts/factories.ts'
import * as SpaceFactory from '../../contracts/generated/SpaceFactory.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { listCreated } from './factory.ts'

vi.mock('../../contracts/factories.ts', async (original) => ({ ...(await original()), factories: [] }))

test('lists a creator’s tokens from every factory that the chain has, newest first', async () => {
  const evm = await startEvm()
  onTestFinished(() => evm.stop())
  useRpcs([evm.url])
  const [creator, other] = [evm.wallets[1], evm.wallets[2]]
  const made: string[] = []
  for (const version of [1, 2]) {
    const address = String((await evm.deploy(SpaceFactory)).target)
    factories.push({ version, address }, { version, address: `0x${String(version).repeat(40)}` })
    for (const wallet of [creator, other, creator]) {
      const { createSpace } = new Contract(address, SpaceFactory.abi, wallet)
      const settings = [
        ['Token', 'T', 0, 1, false, 0],
        [1, 1, 1, 1],
      ]
      if (wallet === creator) made.unshift((await createSpace.staticCall(...settings)).token.toLowerCase())
      await (await createSpace(...settings)).wait()
    }
  }
  expect(await listCreated(CHAIN, creator.address)).toEqual(made.map((address) => ({ chainId: CHAIN, address })))
})
