// Each case runs on both versions, to show that it tells them apart. The fourth, a founder who sends the whole supply
// to the treasury, is the page's to prevent.
import { afterAll, beforeAll, expect, test } from 'vitest'
import * as BlockVotesToken from '../generated/BlockVotesToken.ts'
import { commit } from '../testing/commit.ts'
import { startEvm, type Evm } from '../testing/evm.ts'
import { rebuildFromEvents, stateOf } from '../testing/indexer.ts'
import { AGAINST, createGovernor, createSpace, eventsOf, FOR, keyOf, mineAt, mined } from '../testing/spaces.ts'
import { nextBlockAt, passProposal, propose, refusal, signBallot, type Version } from '../testing/spaces.ts'

const day = 86_400n
let evm: Evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

const onBoth = async (scenario: (version: Version) => Promise<unknown>) => ({
  version1: await scenario(1),
  version2: await scenario(2),
})

test('a 10% holder who votes in the last second can be answered by the ballots that were signed before', async () => {
  const kept = await onBoth(async (version) => {
    const { token, governor } = await createSpace(evm, {}, {}, version)
    const [founder, sniper] = evm.wallets
    const majority = keyOf('majority')
    await mined(token.transfer(sniper, 100))
    await mined(token.transfer(majority, 600))
    await mined(founder.sendTransaction({ to: governor, value: 1000n }))
    const { id, scope, deadline, call } = await propose(evm, governor.connect(sniper), {
      actions: [[sniper.address, 1000n, '0x']],
    })
    const ballot = await signBallot(majority, scope, AGAINST, 600n)
    await nextBlockAt(evm, deadline)
    await mined(governor.connect(sniper).castVote(id, FOR, { gasLimit: 1e6 }))
    await mineAt(evm, deadline + 1700n)
    if ((await stateOf(governor, id)) === 'Active') await commit(governor, id, [ballot])
    await mineAt(evm, deadline + day)
    await refusal(mined(governor.execute(...call)))
    return evm.provider.getBalance(governor)
  })
  expect(kept).toEqual({ version1: 0n, version2: 1000n })
})

test('a passed proposal does not execute 400 days later', async () => {
  const outcomes = await onBoth(async (version) => {
    const { governor } = await createSpace(evm, {}, {}, version)
    const { id, call, deadline } = await passProposal(evm, governor, [])
    await mineAt(evm, deadline + 400n * day)
    return [await stateOf(governor, id), await refusal(governor.execute.staticCall(...call))]
  })
  expect(outcomes).toEqual({
    version1: ['Queued', 'not refused'],
    version2: ['Expired', 'GovernorUnexpectedProposalState'],
  })
})

test('a treasury with 850 of an outside token’s 1,000 does not keep a 20% quorum out of reach', async () => {
  const outcomes = await onBoth(async (version) => {
    const token = await evm.deploy(BlockVotesToken)
    const rules = { quorumBps: 2000, votingPeriod: 5, voteExtension: 5 }
    const governor = await createGovernor(evm, token, rules, evm.wallets[0], version)
    await mined(token.mint(governor, 850))
    await mined(token.mint(evm.wallets[0], 150))
    await mined(token.delegate(evm.wallets[0]))
    const { id, snapshot } = await propose(evm, governor, { amount: 150n })
    await evm.provider.send('anvil_mine', [6])
    return [await governor.quorum(snapshot), await stateOf(governor, id)]
  })
  expect(outcomes).toEqual({ version1: [200n, 'Defeated'], version2: [30n, 'Succeeded'] })
})

test('queuing works and is announced, and so is every holder’s delegate', async () => {
  const outcomes = await onBoth(async (version) => {
    const { token, governor } = await createSpace(evm, {}, {}, version)
    const holder = keyOf('holder').address
    await mined(token.transfer(holder, 1))
    const { id, call } = await passProposal(evm, governor, [])
    const canQueue = (await refusal(governor.queue.staticCall(...call))) === 'not refused'
    const queued = canQueue ? eventsOf(await mined(governor.queue(...call)), governor, 'ProposalQueued') : []
    const [{ args }] = [...(await token.queryFilter(token.filters.DelegateChanged(holder))), { args: undefined }]
    if (version === 2) expect((await rebuildFromEvents(token, governor)).proposals.get(id).state).toBe('Queued')
    return {
      needsQueuing: await governor.proposalNeedsQueuing(id),
      announcesQueue: queued[0]?.etaSeconds === (await governor.proposalEta(id)),
      announcesDelegate: args?.toDelegate === (await token.delegates(holder)),
    }
  })
  expect(outcomes).toEqual({
    version1: { needsQueuing: true, announcesQueue: false, announcesDelegate: false },
    version2: { needsQueuing: true, announcesQueue: true, announcesDelegate: true },
  })
})
