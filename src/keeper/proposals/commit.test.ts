import { JsonRpcProvider, parseEther, toQuantity, Wallet } from 'ethers'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { AGAINST, createSpace, FOR, keyOf, mined, mineAt, propose, signBallot } from '../../contracts/testing/spaces.ts'
import { startDevnet } from '../../devnet/index.ts'
import { proposalPath, toProposalId } from '../../proposals/protocol/link.ts'
import { encodeBallots, proposalTopic } from '../../proposals/protocol/wire.ts'
import { startClient } from '../../waku/testing/client.ts'
import { operator } from '../testing/process.ts'

const funds = parseEther('1')
const voters = [1, 2, 3, 4, 5, 6, 7, 8].map(keyOf)
let devnet, evm, client

beforeAll(async () => {
  devnet = await startDevnet({ only: ['rpc1', 'rpc2', 'waku1', 'waku2'] })
  const provider = new JsonRpcProvider(devnet.chainUrl, 31337, {
    staticNetwork: true,
    cacheTimeout: -1,
    batchMaxCount: 1,
  })
  provider.pollingInterval = 50
  evm = { provider, wallets: await provider.listAccounts() }
  client = startClient(devnet.config)
})
afterAll(async () => {
  await client.stop()
  evm.provider.destroy()
  await devnet.stop()
})

/** A proposal with a day to vote, whose voters hold 10, 20, 30… tokens, and an operator with a funded key. */
async function setUp(version) {
  const { token, governor } = await createSpace(evm, {}, {}, version)
  for (const [i, voter] of voters.entries()) await mined(token.transfer(voter, 10 * (i + 1), { gasLimit: 1_000_000 }))
  const proposal = await propose(evm, governor)
  const ref = { chainId: 31337, governor: governor.target.toLowerCase(), id: toProposalId(proposal.id) }
  const payer = Wallet.createRandom()
  await evm.provider.send('anvil_setBalance', [payer.address, toQuantity(funds)])
  const shell = operator(devnet.config)
  onTestFinished(shell.close)
  return {
    ...proposal,
    token,
    governor,
    shell,
    payer,
    link: `https://vote.example/#${proposalPath(ref)}`,
    keep: (budget, ...args) => shell.keep(['--fee-budget', budget, ...args], { HUSTINGS_COMMIT_KEY: payer.privateKey }),
    async vote(support, ...indexes) {
      const ballots = indexes.map((i) => signBallot(voters[i], proposal.scope, support, BigInt(10 * (i + 1))))
      await client.publish(proposalTopic('hustings', ref), encodeBallots(await Promise.all(ballots)))
    },
    totals: async () => [...(await governor.proposalVotes(proposal.id))],
    paid: async () => funds - (await evm.provider.getBalance(payer)),
    sent: () => evm.provider.getTransactionCount(payer, 'pending'),
  }
}

test('on version 2 it commits as the deadline nears, follows an extension, and after kill -9 pays for none twice', async () => {
  const { id, token, governor, deadline, shell, payer, keep, vote, totals, paid, sent } = await setUp(2)
  await vote(FOR, 6, 7)
  const early = keep('0.5', '--space', `31337:${token.target}`)
  await early.logs(/ proposal .*uncommitted=2/)
  const rival = keep('0.5', '--space', `31337:${token.target}`)
  expect([await rival.ended, rival.output]).toEqual([1, expect.stringContaining('Another keeper is using')])
  expect([await early.kill('SIGTERM'), await sent()]).toEqual([0, 0])

  // From here on the keeper's own disk has the only copy of the first two ballots.
  for (const node of ['waku1', 'waku2']) await devnet.command(`wipe ${node}`)
  await mineAt(evm, deadline - 170n)
  const killed = keep('0.5', '--space', `31337:${token.target}`)
  await killed.logs(/commit-sent .*ballots=2/)
  await killed.kill('SIGKILL')

  // That commit has made the proposal pass, so there is more time to answer it.
  await expect.poll(() => governor.proposalDeadline(id)).toBeGreaterThan(deadline + 1000n)
  await mineAt(evm, (await governor.proposalDeadline(id)) - 170n)
  const last = keep('0.5', '--space', `31337:${token.target}`)
  await vote(AGAINST, 3)
  await expect.poll(totals).toEqual([40n, 150n, 0n])
  await last.logs(/commit-sent .*ballots=1[^]*commit-mined/)

  const left = parseEther([...last.output.matchAll(/budgetLeft="(\S+) ETH"/g)].at(-1)[1])
  expect([await sent(), left]).toEqual([2, parseEther('0.5') - (await paid())])
  expect(shell.output()).not.toContain(payer.privateKey.slice(2))
  expect(shell.output()).not.toMatch(/ (error|commit-failed|commit-reverted) /)
})

test('on version 1 a budget that is too small goes to the heaviest ballots, lasts through a restart and can be raised', async () => {
  const { deadline, link, keep, vote, totals, paid, sent } = await setUp(1)
  await vote(FOR, 0, 1, 2, 3, 4, 5, 6, 7)
  await mineAt(evm, deadline - 3600n)
  const { gasPrice } = await evm.provider.getFeeData()
  const budget = gasPrice * 330_000n
  const asText = `0.${String(budget).padStart(18, '0')}`

  const first = keep(asText, link)
  await first.logs(/over-budget/)
  await first.kill('SIGKILL')
  const [[, some], transactions] = [await totals(), await sent()]
  expect([80n, 150n, 210n, 260n, 300n, 330n, 350n]).toContain(some)
  expect(await paid()).toBeLessThanOrEqual(budget)

  const second = keep(asText, link)
  await second.logs(/over-budget/)
  await second.kill('SIGKILL')
  expect(await sent()).toBe(transactions)

  keep('0.5', link)
  await expect.poll(totals).toEqual([0n, 360n, 0n])
})

test('a budget that is too small does not pass a proposal that the signed ballots reject', async () => {
  const { deadline, link, keep, vote, totals } = await setUp(1)
  await vote(AGAINST, 0, 1, 2, 3, 4, 5)
  await vote(FOR, 6, 7)
  await mineAt(evm, deadline - 3600n)
  const { gasPrice } = await evm.provider.getFeeData()

  await keep(`0.${String(gasPrice * 330_000n).padStart(18, '0')}`, link).logs(/over-budget/)
  const [against, inFavour] = await totals()
  expect(against).toBeGreaterThan(inFavour)
})
