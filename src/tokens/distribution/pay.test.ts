import { Contract, dataSlice, id } from 'ethers'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { CHAIN, useRpcs } from '../../chain/testing/network.ts'
import { deployments } from '../../contracts/deployments.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import * as SpaceFactory from '../../contracts/generated/SpaceFactory.ts'
import * as SpaceToken from '../../contracts/generated/SpaceToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { distributor } from '../rules/dead-ends.ts'
import { batchSize, batchTransaction } from './job.ts'
import { previewList } from './list.ts'
import { readFinalSent } from './pay.ts'
import { typicalGas } from './plan.ts'

let evm: Evm
beforeAll(async () => {
  evm = await startEvm()
  for (const { address, to, data } of deployments) {
    if ((await evm.provider.getCode(address)) === '0x')
      await (await evm.wallets[0].sendTransaction({ to, data })).wait()
  }
})
afterAll(() => evm.stop())

async function deployToken(hasCheckpoints: boolean) {
  const [sender] = evm.wallets
  if (!hasCheckpoints) {
    const token = await evm.deploy(PlainToken, 'Plain', 'PLN', 18)
    await (await token.mint(sender.address, 10n ** 24n)).wait()
    return token.connect(sender)
  }
  const factory = new Contract(deployments[0].address, SpaceFactory.abi, sender)
  await (await factory.createSpace(['Token', 'T', 18, 10n ** 24n, false, 0], [1, 1, 1, 1])).wait()
  const [[{ token }]] = await factory.spacesOf(sender.address, 0, 1)
  return new Contract(token, SpaceToken.abi, sender)
}

test.each([true, false])('a full batch costs within a tenth of the guess (checkpoints: %s)', async (hasCheckpoints) => {
  const [sender] = evm.wallets
  const contract = await deployToken(hasCheckpoints)
  await (await contract.approve(distributor, 10n ** 24n)).wait()
  const rows = Array.from({ length: batchSize }, (_, i) => ({ address: dataSlice(id(`${i}`), 12), amount: 10n ** 18n }))
  const token = { chainId: 31337, address: String(contract.target), hasCheckpoints }
  const tx = batchTransaction({ ...previewList(rows), token, sender: sender.address, round: 0 }, 0)
  const { gasUsed } = await (await sender.sendTransaction({ ...tx, gasLimit: 2 ** 24 })).wait()
  expect(Math.abs(Number(typicalGas(token, batchSize)) / Number(gasUsed) - 1)).toBeLessThan(0.1)
})

test('no batch is called unpaid while the sender has a transaction pending', async () => {
  useRpcs([evm.url])
  const [sender] = evm.wallets
  const contract = await deployToken(false)
  await (await contract.approve(distributor, 1n)).wait()
  const list = previewList([{ address: dataSlice(id('one'), 12), amount: 1n }])
  const job = { ...list, token: { chainId: CHAIN, address: String(contract.target) }, sender: sender.address, round: 0 }
  expect(await readFinalSent(job)).toEqual([false])
  await evm.provider.send('evm_setAutomine', [false])
  onTestFinished(() => evm.provider.send('evm_setAutomine', [true]))
  await sender.sendTransaction(batchTransaction(job, 0))
  await expect(readFinalSent(job)).rejects.toThrow('still under way')
  await evm.provider.send('anvil_mine', [1])
  expect(await readFinalSent(job)).toEqual([true])
})
