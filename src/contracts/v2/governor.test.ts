import { MaxUint256, ZeroAddress, type Contract } from 'ethers'
import { afterAll, beforeAll, expect, test } from 'vitest'
import * as BareVotesToken from '../generated/BareVotesToken.ts'
import * as BlockVotesToken from '../generated/BlockVotesToken.ts'
import * as Borrower from '../generated/Borrower.ts'
import { commit, totals } from '../testing/commit.ts'
import { startEvm, type Evm } from '../testing/evm.ts'
import { rebuildFromEvents, stateOf } from '../testing/indexer.ts'
import { ABSTAIN, AGAINST, createGovernor, createSpace, eventsOf, FOR, keyOf, mineAt } from '../testing/spaces.ts'
import { mined, nextBlockAt, passProposal, propose, refusal, signBallot, tick } from '../testing/spaces.ts'

const day = 86_400n
const extension = 1800n
const wrongState = 'GovernorUnexpectedProposalState'
let evm: Evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

const callTo = (contract: Contract, name: string, ...args: unknown[]) => [
  contract.target,
  0n,
  contract.interface.encodeFunctionData(name, args),
]

/** A proposal with a quorum of 100, on which `voteAt` commits the ballot of a new holder of 100 each time. */
async function contest() {
  const { token, governor } = await createSpace(evm)
  const voters = Array.from({ length: 9 }, (_, index) => keyOf(index))
  for (const voter of voters) await mined(token.transfer(voter, 100))
  const proposal = await propose(evm, governor)
  async function voteAt(time: bigint, support, amount = 100n) {
    const ballot = await signBallot(voters.pop(), proposal.scope, support, amount)
    await nextBlockAt(evm, time)
    await mined(governor.commitBallots(proposal.id, [ballot], { gasLimit: 1e6 }))
    return (await governor.proposalDeadline(proposal.id)) - proposal.deadline
  }
  return { ...proposal, token, governor, voteAt }
}

test('only a late vote that changes the outcome extends the deadline, in either direction', async () => {
  const { deadline, voteAt } = await contest()
  expect(await voteAt(deadline - extension, FOR)).toBe(0n)
  expect(await voteAt(deadline - 20n, ABSTAIN)).toBe(0n)
  expect(await voteAt(deadline - 10n, AGAINST)).toBe(extension - 10n)
  expect(await voteAt(deadline, AGAINST, 1n)).toBe(extension - 10n)
  expect(await voteAt(deadline + 500n, FOR)).toBe(extension + 500n)
})

test('extensions end, and a proposal that turns to passing when nobody could answer is cancelled', async () => {
  const { token, governor, id, call, deadline, voteAt } = await contest()
  expect(await voteAt(deadline, FOR)).toBe(extension)
  expect(await voteAt(deadline + extension, AGAINST)).toBe(2n * extension)
  expect(await voteAt(deadline + 2n * extension, FOR)).toBe(3n * extension)
  expect(await voteAt(deadline + 3n * extension - 1n, AGAINST)).toBe(3n * extension)
  expect(await voteAt(deadline + 3n * extension, FOR)).toBe(4n * extension)
  expect(await voteAt(deadline + 3n * extension + 1n, AGAINST)).toBe(4n * extension)
  expect(await stateOf(governor, id)).toBe('Active')
  expect(await voteAt(deadline + 4n * extension, FOR)).toBe(4n * extension)
  await mineAt(evm, deadline + day)
  expect([await stateOf(governor, id), await refusal(governor.execute(...call))]).toEqual(['Canceled', wrongState])
  expect((await rebuildFromEvents(token, governor)).proposals.get(id).state).toBe('Canceled')
})

test('a proposal executes from the end of its delay for exactly 14 days, queued or not, and once', async () => {
  const { governor } = await createSpace(evm)
  const [first, second] = [
    await propose(evm, governor, { amount: 900n }),
    await propose(evm, governor, { amount: 900n }),
  ]
  const executableAt = first.deadline + 3601n
  await mineAt(evm, executableAt - 1n)
  expect(await refusal(governor.execute.staticCall(...first.call))).toBe('ExecutionTooEarly')
  await mineAt(evm, executableAt)
  expect(await refusal(governor.execute.staticCall(...first.call))).toBe('not refused')
  await mined(governor.queue(...first.call))
  await mineAt(evm, executableAt + 14n * day - 1n)
  expect(await refusal(governor.execute.staticCall(...first.call))).toBe('not refused')
  await nextBlockAt(evm, executableAt + 14n * day)
  const receipt = await mined(governor.execute(...second.call, { gasLimit: 1e6 }))
  expect(eventsOf(receipt, governor, 'ProposalQueued')).toHaveLength(1)
  expect([await stateOf(governor, first.id), await stateOf(governor, second.id)]).toEqual(['Expired', 'Executed'])
  for (const { call } of [first, second]) expect(await refusal(governor.execute(...call))).toBe(wrongState)
})

test('on a block clock, a day is the number of blocks that was given', async () => {
  const token = await evm.deploy(BlockVotesToken)
  const governor = await createGovernor(evm, token, { votingPeriod: 5, executionDelay: 3, voteExtension: 5 })
  const { id, deadline } = await propose(evm, governor)
  expect((await governor.proposalSummary(id)).expiresAt).toBe(deadline + 4n + 14n * 7200n)
})

test('only its author can cancel a proposal, and only while voting is open', async () => {
  const { governor } = await createSpace(evm)
  const open = await propose(evm, governor, { amount: 900n })
  expect(await refusal(governor.connect(evm.wallets[1]).cancel(...open.call))).toBe('GovernorUnableToCancel')
  await mined(governor.cancel(...open.call))
  expect(await refusal(governor.commitBallots(open.id, []))).toBe(wrongState)
  const passed = await passProposal(evm, governor, [])
  expect(await refusal(governor.cancel(...passed.call))).toBe('GovernorUnableToCancel')
  expect([await stateOf(governor, open.id), await refusal(governor.execute(...open.call))]).toEqual([
    'Canceled',
    wrongState,
  ])
})

test('sending a copy first takes neither a proposal’s id nor its author’s place', async () => {
  const { governor } = await createSpace(evm)
  const [author, copier] = evm.wallets
  const signed = `Ours?\n\n#proposer=${author.address}`
  expect(await refusal(propose(evm, governor.connect(copier), { text: signed }))).toBe('GovernorRestrictedProposer')
  const own = await propose(evm, governor, { text: signed })
  expect(eventsOf(own.receipt, governor, 'ProposalCreated')[0].description).toBe(signed)

  const copy = await propose(evm, governor.connect(copier), { text: 'Plain?' })
  const original = await propose(evm, governor, { text: 'Plain?' })
  expect([await governor.proposalProposer(copy.id), await governor.proposalProposer(original.id)]).toEqual([
    copier.address,
    author.address,
  ])
  expect(original.scope.question).toBe('Plain?')
  expect(await refusal(propose(evm, governor, { text: 'Plain?' }))).toBe(wrongState)
})

test('a call with data to an address with no code reverts, also through relay, and a payment does not', async () => {
  const { governor } = await createSpace(evm)
  const nobody = keyOf('nobody').address
  for (const [action, outcome] of [
    [[nobody, 0n, '0x12345678'], 'AddressEmptyCode'],
    [callTo(governor, 'relay', nobody, 0, '0x12345678'), 'AddressEmptyCode'],
    [[nobody, 0n, '0x'], 'not refused'],
  ]) {
    const { call } = await passProposal(evm, governor, [action])
    expect(await refusal(governor.execute.staticCall(...call))).toBe(outcome)
  }
})

test('a proposal changes the rules for later proposals only, and nobody else can', async () => {
  const { governor } = await createSpace(evm)
  const changes = [
    ['setVotingPeriod', 600],
    ['setExecutionDelay', 0],
    ['updateQuorumNumerator', 5000],
    ['setProposalThreshold', 500],
  ]
  for (const [name, value] of [...changes, ['setVotingDelay', 0]]) {
    expect(await refusal(governor[name](value))).toBe('GovernorOnlyExecutor')
  }
  expect(await refusal(governor.relay(evm.wallets[0], 0, '0x'))).toBe('GovernorOnlyExecutor')
  const { call } = await passProposal(
    evm,
    governor,
    changes.map(([name, value]) => callTo(governor, name, value)),
  )
  const earlier = await propose(evm, governor)
  await mined(governor.execute(...call))
  expect([...(await governor.rules())]).toEqual([600n, 0n, extension, 5000n, 500n])
  for (const [{ id, snapshot }, period, delay, quorum] of [
    [earlier, day, 3600n, 100n],
    [await propose(evm, governor), 600n, 0n, 500n],
  ]) {
    const { deadline, executableAt } = await governor.proposalSummary(id)
    expect([deadline - snapshot - 1n, executableAt - deadline - 1n, await governor.quorum(snapshot)]).toEqual([
      period,
      delay,
      quorum,
    ])
  }
})

test('no proposal can set a rule that would lock the treasury', async () => {
  const { governor } = await createSpace(evm)
  for (const [name, value] of [
    ['setVotingPeriod', 59],
    ['setVotingPeriod', 90n * day + 1n],
    ['setVotingDelay', 1],
    ['setExecutionDelay', 30n * day + 1n],
    ['updateQuorumNumerator', 5001],
    ['setProposalThreshold', 501],
  ]) {
    const { call } = await passProposal(evm, governor, [callTo(governor, name, value)])
    expect(await refusal(governor.execute.staticCall(...call))).toBe('RuleOutOfBounds')
  }
})

test('when the treasury holds nearly everything, the last holders can still propose and pass', async () => {
  const { token, governor } = await createSpace(evm, {}, { proposalThreshold: 100 })
  await mined(token.transfer(governor, 995))
  const { call } = await passProposal(evm, governor, [callTo(token, 'transfer', evm.wallets[0].address, 995)])
  expect(await governor.proposalThreshold()).toBe(3n)
  expect(await refusal(propose(evm, governor.connect(evm.wallets[1])))).toBe('GovernorInsufficientProposerVotes')
  await mined(governor.execute(...call))
  await tick(evm)
  expect(await governor.proposalThreshold()).toBe(100n)
})

test('the treasury’s tokens stay out of the quorum after it has delegated them', async () => {
  const { token, governor } = await createSpace(evm)
  await mined(token.transfer(governor, 800))
  await mined(
    governor.execute(...(await passProposal(evm, governor, [callTo(token, 'delegate', keyOf(1).address)])).call),
  )
  expect(await governor.quorum((await propose(evm, governor)).snapshot)).toBe(20n)
})

test('a gift to the treasury after the snapshot does not lower the quorum', async () => {
  const token = await evm.deploy(BlockVotesToken)
  const governor = await createGovernor(evm, token)
  await mined(token.mint(evm.wallets[0], 1000))
  const { blockNumber } = await mined(token.transfer(governor, 500))
  expect(await governor.quorum(blockNumber - 1)).toBe(100n)
})

test('tokens borrowed within the transaction give no power to propose or to vote', async () => {
  const borrower = await evm.deploy(Borrower)
  for (const [proposalThreshold, error] of [
    [0n, 'AmountAbovePower'],
    [1n, 'GovernorInsufficientProposerVotes'],
  ]) {
    const { token, governor } = await createSpace(evm, {}, { proposalThreshold })
    await mined(token.approve(borrower, 1000))
    await tick(evm)
    const input = governor.interface.encodeFunctionData('proposeAndVote', [[], [], [], 'Mine?', 1])
    expect(await refusal(borrower.borrowAndCall(token, 1000, governor, input))).toBe(error)
  }
})

test('a direct vote must be a real choice, above zero and with no parameters', async () => {
  const { governor } = await createSpace(evm)
  const { id } = await propose(evm, governor)
  expect(await refusal(governor.connect(evm.wallets[1]).castVote(id, FOR))).toBe('ZeroAmount')
  expect(await refusal(governor.castVote(id, 3))).toBe('GovernorInvalidVoteType')
  expect(await refusal(governor.castVoteWithReasonAndParams(id, FOR, '', '0x01'))).toBe('GovernorInvalidVoteParams')
  await mined(governor.castVoteWithReason(id, ABSTAIN, 'Unsure'))
  expect(await totals(governor, id)).toEqual([0n, 0n, 1000n])
  expect((await governor.votesOf(id, [evm.wallets[0], ZeroAddress])).toArray(true)).toEqual([
    [evm.wallets[0].address, 2n, 1000n],
    [ZeroAddress, 0n, 0n],
  ])
  expect((await governor.listGroup(id, 7, MaxUint256)).length).toBe(0)
})

test('a token with no clock, no past supply and no delegation works, even if it reverts for one voter', async () => {
  const token = await evm.deploy(BareVotesToken)
  await mined(token.mint(keyOf(1), 100))
  const governor = await createGovernor(evm, token)
  const { id, scope, snapshot } = await propose(evm, governor)
  const ballots = [await signBallot(keyOf(2), scope, FOR, 1n), await signBallot(keyOf(1), scope, FOR, 100n)]
  expect(await commit(governor, id, ballots)).toEqual(['PowerUnknown', 'Counted'])
  await mined(token.mint(keyOf(1), 900))
  expect(await governor.quorum(snapshot)).toBe(10n)
})

test('the token gives past power before, at and after each checkpoint, and none for the present', async () => {
  const { token } = await createSpace(evm)
  const holder = keyOf('history').address
  const start = (await token.clock()) + 100n
  for (let step = 0n; step < 7n; step++) {
    await nextBlockAt(evm, start + 10n * step)
    await mined(token.transfer(holder, 1, { gasLimit: 1e6 }))
  }
  expect(await refusal(token.getPastVotes(holder, start + 60n))).toBe('ERC5805FutureLookup')
  await tick(evm)
  const powers = await Promise.all(
    [-1n, 0n, 9n, 10n, 59n, 60n, 61n].map((at) => token.getPastVotes(holder, start + at)),
  )
  expect(powers).toEqual([0n, 1n, 1n, 2n, 6n, 7n, 7n])
  expect(await token.getPastVotes(keyOf('nobody'), start)).toBe(0n)
})
