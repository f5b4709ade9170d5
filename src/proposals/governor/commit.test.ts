import * as fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import type { Support } from '../../contracts/ballots.ts'
import { commit } from '../../contracts/testing/commit.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { stateOf } from '../../contracts/testing/indexer.ts'
import { AGAINST, createSpace, FOR, governorSettings, keyOf, mineAt } from '../../contracts/testing/spaces.ts'
import { mined, nextBlockAt, propose, signBallot } from '../../contracts/testing/spaces.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import { outcomeOf, sumVotes, type Totals } from '../rules/outcome.ts'
import { planBatches, splitIntoBatches } from './commit.ts'

const acceptsAnySignature = '0x631626ba7e60e01b5f5260205ff3'

test('a commit of several batches in the last extension does not cancel a proposal that its ballots pass', async () => {
  const evm = await startEvm()
  onTestFinished(() => evm.stop())
  const { token, governor } = await createSpace(evm)
  const [opponent, ...keys] = Array.from({ length: 6 }, (_, index) => keyOf(index))
  const wallets = Array.from({ length: 11 }, (_, index) => keyOf(`wallet ${index}`).address)
  for (const key of [opponent, ...keys]) await mined(token.transfer(key, 125, { gasLimit: 1e6 }))
  for (const wallet of wallets) {
    await evm.provider.send('anvil_setCode', [wallet, acceptsAnySignature])
    await mined(token.transfer(wallet, 2, { gasLimit: 1e6 }))
  }
  const { id, scope, deadline } = await propose(evm, governor)
  const extension = BigInt(governorSettings.voteExtension)
  for (const [index, late] of [0n, extension, 2n * extension, 3n * extension - 1n, 3n * extension].entries()) {
    const ballot = await signBallot(keys[index], scope, index % 2 ? AGAINST : FOR, 100n)
    await nextBlockAt(evm, deadline + late)
    await mined(governor.commitBallots(id, [ballot], { gasLimit: 1e6 }))
  }
  await mineAt(evm, deadline + 3n * extension + 1n)

  // For leads by 100. Ten wallets fit in a batch, and it takes all eleven to stay ahead.
  const ballots = [
    { ...(await signBallot(opponent, scope, AGAINST, 121n)), ecdsa: true },
    ...wallets.map((voter) => ({ voter, support: FOR, amount: 2n, signature: '0x01', ecdsa: false })),
  ] as DecodedBallot[]
  for (const batch of planBatches(ballots, { totals: [200n, 300n, 0n], quorum: 100n })) {
    await commit(governor, id, batch, { gasLimit: 15e6 })
  }
  await mineAt(evm, deadline + 4n * extension + 1n)
  expect(await stateOf(governor, id)).toBe('Succeeded')
})

test('batches turn the outcome at most once, and cost at most one more transaction for that', async () => {
  const amount = fc.bigInt({ min: 1n, max: 20n })
  const ballot = fc.record({ support: fc.constantFrom<Support>(0, 1, 2), amount, ecdsa: fc.boolean() })
  const ballots = fc.array(ballot, { maxLength: 300, size: 'max' }) as fc.Arbitrary<DecodedBallot[]>
  const property = fc.property(ballots, fc.tuple(amount, amount, amount), amount, (all, committed, quorum) => {
    const batches = planBatches(all, { totals: committed, quorum })
    let totals: Totals = committed
    let turns = 0
    for (const batch of batches) {
      const before = outcomeOf(totals, quorum) === 'passes'
      totals = sumVotes(batch, totals)
      if (before !== (outcomeOf(totals, quorum) === 'passes')) turns++
    }
    expect([totals, batches.flat().length]).toEqual([sumVotes(all, committed), all.length])
    expect(turns).toBeLessThanOrEqual(1)
    expect(batches.length).toBeLessThanOrEqual(splitIntoBatches(all).length + 1)
  })
  await fc.assert(property, { seed: 1 })
})
