import { AbiCoder, concat, getBytes, hexlify, id, keccak256, toUtf8Bytes, ZeroAddress } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import * as BareVotesToken from './generated/BareVotesToken.ts'
import * as BlockVotesToken from './generated/BlockVotesToken.ts'
import * as Borrower from './generated/Borrower.ts'
import { commit, totals } from './testing/commit.ts'
import { startEvm, type Evm } from './testing/evm.ts'
import {
  ABSTAIN,
  AGAINST,
  eventsOf,
  FOR,
  keyOf,
  mineAt,
  mined,
  nextBlockAt,
  onVersion,
  propose,
  refusal,
  signBallot,
  tick,
} from './testing/spaces.ts'

// Version 2 has its own tests, in v2/.
const { createGovernor, createSpace } = onVersion(1)
const [ACTIVE, DEFEATED, QUEUED, EXECUTED] = [1n, 3n, 5n, 7n]
const wrongState = 'GovernorUnexpectedProposalState'
let evm: Evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

test('a proposal opens with its author’s vote, and is read back whole without logs', async () => {
  const { token, governor } = await createSpace(evm)
  const text = 'Pay the café? ☕\n\nIt is owed.'
  const actions = [[token.target, 5n, '0x1234']]
  const first = await propose(evm, governor, { actions, text, amount: 30n })
  const second = await propose(evm, governor)
  const now = BigInt((await first.receipt.getBlock()).timestamp)

  expect([await governor.proposalCount(), ...(await governor.proposalIds(0, 9))]).toEqual([2n, first.id, second.id])
  expect([[...(await governor.proposalIds(1, 1))], [...(await governor.proposalIds(5, 1))]]).toEqual([[second.id], []])
  expect((await governor.proposalContent(first.id)).toArray(true)).toEqual([
    [token.target],
    [5n],
    ['0x1234'],
    hexlify(toUtf8Bytes(text)),
    'Pay the café? ☕',
  ])
  expect((await governor.proposalSummary(first.id)).toObject()).toEqual({
    state: ACTIVE,
    proposer: evm.wallets[0].address,
    createdAt: now,
    snapshot: now - 1n,
    deadline: now + 86_400n,
    executableAt: now + 86_401n + 3600n,
    clock: await governor.clock(),
    quorum: 100n,
    againstVotes: 0n,
    forVotes: 30n,
    abstainVotes: 0n,
    voterCount: 1n,
  })
  expect([first.snapshot, first.deadline]).toEqual([now - 1n, now + 86_400n])
  expect(await governor.hasVoted(second.id, evm.wallets[0])).toBe(false)
  expect(await refusal(governor.proposalContent(1))).toBe('GovernorNonexistentProposal')
})

test('a repeated, malformed, oversized or under-powered proposal is refused', async () => {
  const { governor } = await createSpace(evm, {}, { proposalThreshold: 1000n })
  await propose(evm, governor, { text: 'Once?' })
  await propose(evm, governor, { text: `Long?\n${'x'.repeat(24_000)}` })
  expect(await refusal(propose(evm, governor, { text: 'Once?' }))).toBe(wrongState)
  expect(await refusal(propose(evm, governor, { text: 'x'.repeat(25_000) }))).toBe('ProposalTooLarge')
  expect(await refusal(propose(evm, governor, { amount: 1001n }))).toBe('AmountAbovePower')
  expect(await refusal(governor.propose([ZeroAddress], [], [], 'Odd?'))).toBe('GovernorInvalidProposalLength')
  expect(await refusal(propose(evm, governor.connect(evm.wallets[1])))).toBe('GovernorInsufficientProposerVotes')
})

test('whatever bytes an author sends, the question is the well-formed start of their first line', async () => {
  const { governor } = await createSpace(evm)
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
  const questionIn = (bytes: Uint8Array) => {
    for (let end = Math.min(bytes.length, 1200); ; end--) {
      try {
        return decoder.decode(bytes.subarray(0, end)).split('\n')[0]
      } catch {
        continue
      }
    }
  }
  const edges = [
    '0x0a',
    '0x80',
    '0xc080',
    '0xc280',
    '0xe09fbf',
    '0xe0a080',
    '0xed9fbf',
    '0xeda080',
    '0xefbbbf',
    '0xe282',
  ].concat(['0xf08fbfbf', '0xf0908080', '0xf48fbfbf', '0xf4908080', '0xf5808080', '0xe228a1', '0xf09f9241'])
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }).map((text) => hexlify(toUtf8Bytes(text))),
    fc.constantFrom(...edges),
  )
  const examples = [...edges, hexlify(toUtf8Bytes(`a${'€'.repeat(400)}`))].map((hex) => [[hex]] as [string[]])
  let count = 0
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 5 }), async (pieces) => {
    const description = concat(pieces)
    const actions = [[ZeroAddress], [++count], ['0x']]
    const input = AbiCoder.defaultAbiCoder().encode(
      ['address[]', 'uint256[]', 'bytes[]', 'bytes'],
      [...actions, description],
    )
    await mined(
      evm.wallets[0].sendTransaction({ to: governor, data: concat([governor.propose.fragment.selector, input]) }),
    )
    const content = await governor.proposalContent(await governor.getProposalId(...actions, keccak256(description)))
    expect([content.description, content.question]).toEqual([description, questionIn(getBytes(description))])
  })
  await fc.assert(property, { seed: 3629, numRuns: 45, examples })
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

test.each([
  ['quorum exactly met passes', [0n, 100n, 0n], QUEUED],
  ['one short of quorum fails', [0n, 99n, 0n], DEFEATED],
  ['Abstain counts towards quorum', [0n, 1n, 99n], QUEUED],
  ['Against does not count towards quorum', [50n, 60n, 0n], DEFEATED],
  ['a tie fails', [200n, 200n, 0n], DEFEATED],
  ['a lead of one passes', [199n, 200n, 0n], QUEUED],
])('%s', async (_, amounts, state) => {
  const { token, governor } = await createSpace(evm)
  const voters = evm.wallets.slice(1, 4)
  for (const voter of voters) await mined(token.transfer(voter, 200))
  const proposal = await propose(evm, governor)
  for (const [support, amount] of amounts.entries()) {
    if (amount > 0n) await mined(governor.connect(voters[support]).castVoteWithAmount(proposal.id, support, amount))
  }
  await mineAt(evm, proposal.deadline + 4000n)
  expect([await governor.state(proposal.id), await totals(governor, proposal.id)]).toEqual([state, amounts])
  expect(await refusal(governor.execute(...proposal.call))).toBe(state === QUEUED ? 'not refused' : wrongState)
})

test('quorum is rounded up, leaves out the treasury, and ignores later minting', async () => {
  const { token, governor } = await createSpace(evm, { mintable: true })
  await mined(token.transfer(governor, 949))
  const proposal = await propose(evm, governor)
  await mined(token.mint(evm.wallets[1], 1_000_000))
  expect([await governor.quorum(proposal.snapshot), (await governor.proposalSummary(proposal.id)).quorum]).toEqual([
    6n,
    6n,
  ])
})

test('a passed proposal pays from the treasury after its delay, not before and not twice', async () => {
  const { token, governor } = await createSpace(evm)
  const payee = keyOf('payee').address
  await mined(token.transfer(governor, 100))
  await mined(evm.wallets[0].sendTransaction({ to: governor, value: 50n }))
  const actions = [
    [payee, 20n, '0x'],
    [token.target, 0n, token.interface.encodeFunctionData('transfer', [payee, 30])],
  ]
  const { id, call, deadline } = await propose(evm, governor, { actions, amount: 900n })
  const anyone = governor.connect(evm.wallets[4])
  expect([await governor.proposalEta(id), await refusal(anyone.execute(...call))]).toEqual([0n, wrongState])

  await mineAt(evm, deadline + 1n)
  expect([await governor.state(id), await governor.proposalEta(id)]).toEqual([QUEUED, deadline + 3601n])
  await mineAt(evm, deadline + 3600n)
  expect(await refusal(anyone.execute.staticCall(...call))).toBe('ExecutionTooEarly')
  await nextBlockAt(evm, deadline + 3601n)
  await mined(anyone.execute(...call, { gasLimit: 1e6 }))
  expect([await evm.provider.getBalance(payee), await token.balanceOf(payee)]).toEqual([20n, 30n])
  expect([await governor.state(id), await refusal(anyone.execute(...call))]).toEqual([EXECUTED, wrongState])
})

test('nobody spends or cancels outside a vote', async () => {
  const { governor } = await createSpace(evm)
  const proposal = await propose(evm, governor)
  expect(await refusal(governor.relay(evm.wallets[0], 0, '0x'))).toBe('GovernorOnlyExecutor')
  expect(await refusal(governor.cancel(...proposal.call))).toBe('GovernorUnableToCancel')
  expect(await refusal(governor.execute([], [], [], id('never proposed')))).toBe('GovernorNonexistentProposal')
})

test('the standard ways to vote cast full power, once, and a zero never uses up a vote', async () => {
  const { token, governor } = await createSpace(evm)
  const [author, direct, , empty] = evm.wallets
  const signer = keyOf('standard')
  await mined(token.transfer(direct, 20))
  await mined(token.transfer(signer, 30))
  await tick(evm)
  const [{ proposalId }] = eventsOf(
    await mined(governor.propose([ZeroAddress], [0], ['0x'], 'Plain?')),
    governor,
    'ProposalCreated',
  )

  expect(await refusal(governor.connect(empty).castVote(proposalId, FOR))).toBe('ZeroAmount')
  expect(await refusal(governor.castVoteWithAmount(proposalId, FOR, 0))).toBe('ZeroAmount')
  expect(await refusal(governor.castVoteWithAmount(proposalId, FOR, 951))).toBe('AmountAbovePower')
  expect(await refusal(governor.castVote(proposalId, 3))).toBe('GovernorInvalidVoteType')
  expect(await refusal(governor.castVoteWithReasonAndParams(proposalId, FOR, '', '0x01'))).toBe(
    'GovernorInvalidVoteParams',
  )

  await mined(governor.castVote(proposalId, FOR))
  await mined(governor.connect(direct).castVoteWithReason(proposalId, AGAINST, 'Too dear'))
  const domain = {
    name: await governor.name(),
    version: await governor.version(),
    chainId: 31337,
    verifyingContract: governor.target,
  }
  const Ballot = ['uint256 proposalId', 'uint8 support', 'address voter', 'uint256 nonce'].map((field) => ({
    type: field.split(' ')[0],
    name: field.split(' ')[1],
  }))
  const signature = await signer.signTypedData(
    domain,
    { Ballot },
    { proposalId, support: ABSTAIN, voter: signer.address, nonce: 0 },
  )
  await mined(governor.castVoteBySig(proposalId, ABSTAIN, signer, signature))

  expect(await totals(governor, proposalId)).toEqual([20n, 950n, 30n])
  expect(await refusal(governor.castVote(proposalId, AGAINST))).toBe('GovernorAlreadyCastVote')
  expect((await governor.votesOf(proposalId, [author, empty])).toArray(true)).toEqual([
    [author.address, 1n, 950n],
    [empty.address, 0n, 0n],
  ])
})

test('on a token with a block clock, the period and the delay are in blocks', async () => {
  const token = await evm.deploy(BlockVotesToken)
  await mined(token.mint(evm.wallets[0], 100))
  await mined(token.delegate(evm.wallets[0]))
  const governor = await createGovernor(evm, token, { votingPeriod: 5, executionDelay: 3 })
  const { id, call, receipt, deadline, scope } = await propose(evm, governor)
  expect([await governor.CLOCK_MODE(), deadline]).toEqual([
    'mode=blocknumber&from=default',
    BigInt(receipt.blockNumber + 5),
  ])
  expect(await commit(governor, id, [await signBallot(evm.wallets[0], scope, FOR, 10n)])).toEqual(['Counted'])
  await evm.provider.send('anvil_mine', [7])
  expect(await refusal(governor.execute.staticCall(...call))).toBe('ExecutionTooEarly')
  await mined(governor.execute(...call, { gasLimit: 1e6 }))
  expect(await governor.state(id)).toBe(EXECUTED)
})

test('a token with no clock and no past supply works, even if it reverts for one voter', async () => {
  const token = await evm.deploy(BareVotesToken)
  await mined(token.mint(keyOf(1), 100))
  const governor = await createGovernor(evm, token)
  const { id, scope, receipt, snapshot } = await propose(evm, governor)
  const ballots = [await signBallot(keyOf(2), scope, FOR, 1n), await signBallot(keyOf(1), scope, FOR, 100n)]
  expect(await commit(governor, id, ballots)).toEqual(['PowerUnknown', 'Counted'])
  await mined(token.mint(keyOf(1), 900))
  expect([snapshot, (await governor.proposalSummary(id)).quorum]).toEqual([BigInt(receipt.blockNumber - 1), 10n])
})
