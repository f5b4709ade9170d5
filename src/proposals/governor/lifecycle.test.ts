import { ZeroAddress } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { CHAIN, useRpcs } from '../../chain/testing/network.ts'
import { totals } from '../../contracts/testing/commit.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { rebuildFromEvents, stateOf } from '../../contracts/testing/indexer.ts'
import {
  createSpace,
  keyOf,
  mineAt,
  mined,
  nextBlockAt,
  propose,
  receiptOf,
  signBallot,
} from '../../contracts/testing/spaces.ts'
import { toProposalId } from '../protocol/link.ts'
import { acceptMessages } from '../protocol/verify.ts'
import { encodeBallots } from '../protocol/wire.ts'
import { predictedOutcome } from '../rules/deadline.ts'
import { outcomeOf, sumVotes } from '../rules/outcome.ts'
import { predict } from '../rules/predict.ts'
import { ProposalChainReads } from '../sync/chain-reads.ts'
import { commitTransaction } from './commit.ts'
import { readGovernor } from './governor.ts'
import { readSummaryAndVotes } from './votes.ts'

const [period, delay, extension, expiry] = [86_400n, 3600n, 1800n, 14n * 86_400n]
const payee = keyOf('payee').address
const gas = { gasLimit: 3_000_000 }
let evm: Evm
beforeAll(async () => {
  evm = await startEvm()
  useRpcs([evm.url])
})
afterAll(() => evm.stop())

const holder = fc.nat(4)
const vote = { who: holder, support: fc.constantFrom(0, 1, 1, 2), percent: fc.constantFrom(100n, 100n, 40n, 101n) }
const kinds = {
  transfer: [2, { who: holder, to: fc.nat(6), percent: fc.constantFrom(0n, 30n, 100n) }],
  delegate: [2, { who: holder, to: fc.nat(7) }],
  propose: [2, { who: holder }],
  vote: [4, vote],
  commit: [5, { ballots: fc.array(fc.record(vote), { maxLength: 4 }) }],
  wait: [5, { until: fc.constantFrom('late', 'late', 'late', 'ended', 'executable', 'executable', 'expired') }],
  cancel: [1, { who: holder }],
  queue: [1, {}],
  execute: [3, {}],
}
const step = fc.oneof(
  ...Object.entries(kinds).map(([kind, [weight, fields]]) => ({
    weight,
    arbitrary: fc.record({ kind: fc.constant(kind), older: fc.constantFrom(false, false, false, true), ...fields }),
  })),
)

/** A space on the chain beside a model of it, which is written from the documented rules and asks the chain nothing. */
async function startSpace() {
  const { token, governor } = await createSpace(evm)
  const holders = evm.wallets.slice(0, 5)
  const accounts = [...holders.map(({ address }) => address), String(governor.target), keyOf('newcomer').address]
  const balances = [200n, 200n, 200n, 200n, 100n, 100n, 0n]
  const delegates = accounts.map((_, index) => index)
  for (const index of [1, 2, 3, 4, 5]) await mined(token.transfer(accounts[index], balances[index]))
  await mined(holders[0].sendTransaction({ to: governor, value: 1000n }))
  const proposals = []
  const seen = new Set<string>()
  let now = BigInt((await evm.provider.getBlock('latest')).timestamp)
  let treasury = 1000n

  /** Mines one transaction in the next second but one, and tells whether it worked. */
  async function attempt(send: () => Promise<unknown>) {
    now += 2n
    await nextBlockAt(evm, now)
    return (await receiptOf(await send())).status === 1
  }

  const passes = ({ votes, quorum }) => outcomeOf(sumVotes(votes.values()), quorum) === 'passes'

  function modelState(proposal) {
    if (proposal.end) return proposal.end
    if (now <= proposal.deadline) return 'Active'
    if (!passes(proposal)) return 'Defeated'
    if (now > proposal.deadline + delay + expiry) return 'Expired'
    return proposal.queued ? 'Queued' : 'Succeeded'
  }

  function count(proposal, votes) {
    const passedBefore = passes(proposal)
    for (const { voter, support, amount } of votes) proposal.votes.set(voter, { voter, support, amount })
    if (passes(proposal) === passedBefore) return
    const limit = proposal.firstDeadline + (passedBefore ? 3n : 4n) * extension
    if (!passedBefore && now + extension > limit) proposal.end = 'Canceled'
    const wanted = now + extension < limit ? now + extension : limit
    if (proposal.end || wanted <= proposal.deadline) return
    proposal.deadline = wanted
    seen.add('extended')
  }

  const voteOf = (proposal, { who, support, percent }) => ({
    voter: accounts[who].toLowerCase(),
    support,
    amount: (proposal.powers[who] * percent + 99n) / 100n,
  })
  const isGood = (proposal, { voter, amount }) =>
    amount > 0n &&
    amount <= proposal.powers[accounts.findIndex((one) => one.toLowerCase() === voter)] &&
    !proposal.votes.has(voter)

  const steps = {
    async transfer(_, { who, to, percent }) {
      const amount = (balances[who] * percent) / 100n
      expect(await attempt(() => token.connect(holders[who]).transfer(accounts[to], amount, gas))).toBe(true)
      balances[who] -= amount
      balances[to] += amount
    },
    async delegate(_, { who, to }) {
      expect(await attempt(() => token.connect(holders[who]).delegate(accounts[to] ?? ZeroAddress, gas))).toBe(true)
      delegates[who] = to in accounts ? to : who
    },
    async propose(_, { who }) {
      const made = await propose(evm, governor.connect(holders[who]), { actions: [[payee, 10n, '0x']] })
      now = made.snapshot + 1n
      const powers = accounts.map((_, i) =>
        balances.reduce((sum, one, j) => (delegates[j] === i ? sum + one : sum), 0n),
      )
      const ref = { chainId: CHAIN, governor: accounts[5].toLowerCase(), id: toProposalId(made.id) }
      const quorum = (1000n - powers[5] + 9n) / 10n
      proposals.push({
        ...made,
        ref,
        who,
        powers,
        quorum,
        deadline: now + period,
        firstDeadline: now + period,
        votes: new Map(),
      })
    },
    async vote(proposal, plan) {
      const cast = voteOf(proposal, plan)
      const voting = governor.connect(holders[plan.who])
      const worked = await attempt(() => voting.castVoteWithAmount(proposal.id, cast.support, cast.amount, gas))
      expect(worked).toBe(modelState(proposal) === 'Active' && isGood(proposal, cast))
      if (worked) count(proposal, [cast])
    },
    /** Commits as the page does, and holds the page to what it predicted. */
    async commit(proposal, plans) {
      const { scope, snapshot, ref } = proposal
      const signed = await Promise.all(
        plans.ballots.map((plan) => signBallot(holders[plan.who], scope, plan.support, voteOf(proposal, plan).amount)),
      )
      const [accepted] = await acceptMessages(scope, [encodeBallots(signed)])
      const before = await readSummaryAndVotes(ref, proposal.listed)
      const reads = new ProposalChainReads(scope, String(token.target), snapshot)
      let prediction
      do
        prediction = predict(
          accepted.map(({ value }) => value),
          before.votes,
          reads,
        )
      while (await reads.ask())
      const good = plans.ballots.map((plan) => voteOf(proposal, plan)).filter((one) => isGood(proposal, one))
      expect(prediction.ready.map(({ voter }) => voter).sort()).toEqual(
        [...new Set(good.map(({ voter }) => voter))].sort(),
      )

      // The ballots that the page leaves out follow, as a careless committer would send them. None may count.
      const tx = commitTransaction(scope, [...prediction.ready, ...signed], accounts[0])
      const worked = await attempt(() => holders[0].sendTransaction({ ...tx, ...gas }))
      expect(worked).toBe(modelState(proposal) === 'Active')
      if (!worked) return
      count(proposal, prediction.ready)
      expect(await totals(governor, proposal.id)).toEqual(prediction.totals)
      const timed = {
        ...before,
        summary: { ...before.summary, clock: now },
        governor: await readGovernor(CHAIN, ref.governor),
      }
      expect(predictedOutcome(timed, prediction.totals) === 'passes').toBe(!proposal.end && passes(proposal))
    },
    async wait({ deadline }, { until }) {
      const time = deadline + { late: -20n, ended: 1n, executable: delay - 1n, expired: delay + expiry - 1n }[until]
      if (time <= now) return
      now = time
      await mineAt(evm, now)
    },
    async cancel(proposal, { who }) {
      const worked = await attempt(() => governor.connect(holders[who]).cancel(...proposal.call, gas))
      expect(worked).toBe(modelState(proposal) === 'Active' && who === proposal.who)
      if (worked) proposal.end = 'Canceled'
    },
    async queue(proposal) {
      const worked = await attempt(() => governor.queue(...proposal.call, gas))
      expect(worked).toBe(modelState(proposal) === 'Succeeded')
      proposal.queued ||= worked
    },
    async execute(proposal) {
      const worked = await attempt(() => governor.execute(...proposal.call, gas))
      expect(worked).toBe(['Succeeded', 'Queued'].includes(modelState(proposal)) && now > proposal.deadline + delay)
      if (!worked) return
      proposal.end = 'Executed'
      treasury -= 10n
    },
  }

  async function check(proposal) {
    const { summary, votes } = await readSummaryAndVotes(proposal.ref, proposal.listed)
    proposal.listed = votes
    const listed = new Map(votes.map(({ voter, support, amount }) => [voter, { voter, support, amount }]))
    expect([listed, votes.length]).toEqual([proposal.votes, proposal.votes.size])
    expect(summary).toMatchObject({
      totals: sumVotes(proposal.votes.values()),
      quorum: proposal.quorum,
      deadline: proposal.deadline,
    })
    expect([await stateOf(governor, proposal.id), await evm.provider.getBalance(governor)]).toEqual([
      modelState(proposal),
      treasury,
    ])
    seen.add(modelState(proposal))
  }

  return {
    seen,
    async take(plan) {
      const proposal = (plan.older && proposals.at(-2)) || proposals.at(-1)
      await steps[plan.kind](proposal, plan)
      await check(proposal ?? proposals[0])
    },
    async checkEvents() {
      const indexed = await rebuildFromEvents(token, governor)
      for (const proposal of proposals) {
        await check(proposal)
        expect(indexed.proposals.get(proposal.id)).toEqual({
          state: modelState(proposal),
          totals: sumVotes(proposal.votes.values()),
        })
      }
      for (const account of [...accounts, payee])
        expect(indexed.delegateOf(account)).toBe(await token.delegates(account))
    },
  }
}

test(
  'through any transfers, delegations, votes, commits and waits, the contract, its events and the page follow the rules',
  { timeout: 300_000 },
  async () => {
    const seen = new Set<string>()
    const property = fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 35 }), async (plans) => {
      const space = await startSpace()
      for (const plan of [{ kind: 'propose', who: 0 }, ...plans]) await space.take(plan)
      await space.checkEvents()
      for (const kind of space.seen) seen.add(kind)
    })
    // Chance seldom takes these paths: a queued proposal that expires, a cancellation, and extension after extension.
    const lateVote = (who: number, support: number) => [
      { kind: 'wait', until: 'late' },
      { kind: 'commit', ballots: [{ who, support, percent: 100n }] },
    ]
    const rare = [
      ...[...lateVote(0, 1), { kind: 'wait', until: 'ended' }, { kind: 'queue' }, { kind: 'wait', until: 'expired' }],
      ...[{ kind: 'execute' }, { kind: 'propose', who: 1 }, { kind: 'cancel', who: 1 }],
      // An account that never held a token gets its first power, from a holder who chose it while they had none.
      { kind: 'transfer', who: 4, to: 3, percent: 100n },
      { kind: 'delegate', who: 4, to: 6 },
      { kind: 'transfer', who: 3, to: 4, percent: 30n },
      { kind: 'propose', who: 2 },
      ...[0, 1, 2, 3].flatMap((who) => lateVote(who, 1 - (who % 2))),
    ]
    await fc.assert(property, { seed: 15, numRuns: 11, endOnFailure: true, examples: [[rare]] })
    expect([...seen].sort()).toEqual([
      'Active',
      'Canceled',
      'Defeated',
      'Executed',
      'Expired',
      'Queued',
      'Succeeded',
      'extended',
    ])
  },
)
