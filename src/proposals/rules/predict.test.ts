import { AbiCoder, concat, Contract, hexlify, N, Signature, toBeHex, TypedDataEncoder, type Wallet } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { ok, failed } from '../../chain/rpc/read-result.ts'
import { useRpcs } from '../../chain/testing/network.ts'
import { ballotTypedData, type BallotScope, type SignedBallot } from '../../contracts/ballots.ts'
import * as HostileWallet from '../../contracts/generated/HostileWallet.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import { commit, totals } from '../../contracts/testing/commit.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { createSpace, keyOf, mineAt, mined, propose, signBallot } from '../../contracts/testing/spaces.ts'
import { commitTransaction, splitIntoBatches } from '../governor/commit.ts'
import { ProposalChainReads } from '../sync/chain-reads.ts'
import { toProposalId } from '../protocol/link.ts'
import { outcomeOf } from './outcome.ts'
import { predict, type ChainReads } from './predict.ts'
import { readSummary } from '../governor/reads.ts'
import { readVotes } from '../governor/votes.ts'
import { acceptMessages, tryCommit, type DecodedBallot } from '../protocol/verify.ts'
import { encodeBallots } from '../protocol/wire.ts'

let evm: Evm
let token: Contract
let governor: Contract
/** `key` signs for `address`, whether or not that account agrees. */
let voters: { key: Wallet; address: string }[]
const [forger, owner] = [keyOf('forger'), keyOf('owner')]
const greedy = keyOf('greedy').address
const acceptsAbove600kGas = '0x5a620927c010631626ba7e0260e01b5f5260205ff3'
const power = 4n
const [accept, revert, burnGas] = [0, 1, 2]

beforeAll(async () => {
  evm = await startEvm()
  useRpcs([evm.url])
  ;({ token, governor } = await createSpace(evm, { supply: 100n }, { quorumBps: 600 }))
  const owned = await evm.deploy(OwnedWallet, owner.address)
  const contracts = [owned]
  for (const habit of [accept, revert, burnGas]) contracts.push(await evm.deploy(HostileWallet, habit))
  const delegated = keyOf('EIP-7702')
  await evm.provider.send('anvil_setCode', [delegated.address, concat(['0xef0100', String(owned.target)])])
  await evm.provider.send('anvil_setCode', [greedy, acceptsAbove600kGas])
  voters = [
    ...[evm.wallets[1], evm.wallets[2], keyOf(0), delegated].map((key) => ({ key, address: key.address })),
    ...contracts.map(({ target }) => ({ key: owner, address: String(target) })),
    { key: owner, address: greedy },
  ]
  for (const { address } of voters) await mined(token.transfer(address, power))
  voters.push({ key: keyOf('poor'), address: keyOf('poor').address })
})
afterAll(() => evm.stop())

const flaws = ['high-s', 'low-v', 'forged', 'replayed', 'cut', 'wrapped', 'long', 'choice', 'zero'] as const
const plan = fc.record({
  voter: fc.nat(9),
  support: fc.nat(2),
  amount: fc.bigInt({ min: 1n, max: power + 1n }),
  flaw: fc.oneof(fc.constant('none'), fc.constantFrom(...flaws)),
  rank: fc.nat(),
})

async function ballotFor(scope: BallotScope, { voter, support, amount, flaw }): Promise<SignedBallot> {
  const { key, address } = voters[voter]
  const signed = flaw === 'replayed' ? { ...scope, proposalId: scope.proposalId ^ 1n } : scope
  const ballot = await signBallot(
    flaw === 'forged' ? forger : key,
    signed,
    support,
    flaw === 'zero' ? 0n : amount,
    address,
  )
  const { r, s, v } = Signature.from(ballot.signature)
  const signature = {
    'high-s': concat([r, toBeHex(N - BigInt(s), 32), toBeHex(55 - v)]),
    'low-v': concat([r, s, toBeHex(v - 27)]),
    cut: concat([r, s]),
    wrapped: `${ballot.signature}${'6492'.repeat(16)}`,
    long: hexlify(new Uint8Array(4097)),
  }[flaw]
  return { ...ballot, signature: signature ?? ballot.signature, support: flaw === 'choice' ? 3 : support }
}

/** What the page does, from the bytes on the topic to a prediction with nothing left to ask. */
async function page(scope: BallotScope, ballots: SignedBallot[]) {
  const ref = { chainId: scope.chainId, governor: scope.governor, id: toProposalId(scope.proposalId) }
  const summary = await readSummary(ref)
  const votes = await readVotes(ref, summary)
  const accepted = await acceptMessages(
    scope,
    ballots.map((ballot) => encodeBallots([ballot])),
  )
  // The channel keeps the first of each id.
  const held = [...Map.groupBy(accepted.flat(), ({ id }) => id).values()].map(([{ value }]) => value)
  const chainReads = new ProposalChainReads(scope, String(token.target).toLowerCase(), summary.snapshot)
  let prediction
  do prediction = predict(held, votes, chainReads)
  while (await chainReads.ask())
  return { ...prediction, quorum: summary.quorum, ref }
}

test('for any mix of good and bad ballots, in any order, the page predicts the contract exactly', async () => {
  const seen = new Set<string>()
  const property = fc.asyncProperty(
    fc.array(plan, { maxLength: 24, size: 'max' }),
    fc.option(fc.nat(2)),
    fc.nat(4),
    async (plans, direct, earlier) => {
      const { id, scope, deadline } = await propose(evm, governor)
      const ballots = await Promise.all(plans.map((one) => ballotFor(scope, one)))
      if (direct !== null) await mined(governor.connect(evm.wallets[1]).castVoteWithAmount(id, direct, 2n))
      if (earlier > 0) await commit(governor, id, ballots.slice(0, earlier))

      const predicted = await page(scope, ballots)
      const shuffled = plans
        .map(({ rank }, index) => ({ rank, ballot: ballots[index] }))
        .sort((a, b) => a.rank - b.rank)
      const again = await page(scope, [...shuffled.map(({ ballot }) => ballot), ...ballots.slice(0, 2)])
      expect(again.ready.map(({ id }) => id)).toEqual(predicted.ready.map(({ id }) => id))
      expect(predicted.undecided).toEqual([])

      for (const batch of splitIntoBatches(predicted.ready)) {
        expect(await tryCommit(scope, batch)).toEqual(batch.map(() => 'Counted'))
        await mined(evm.wallets[0].sendTransaction(commitTransaction(scope, batch, evm.wallets[0].address)))
      }
      expect(await totals(governor, id)).toEqual(predicted.totals)
      // Nor has the page overlooked a ballot that somebody else could still commit.
      expect(await tryCommit(scope, ballots)).not.toContain('Counted')

      await mineAt(evm, deadline + 1n)
      const verdict = outcomeOf(predicted.totals, predicted.quorum)
      expect((await readSummary(predicted.ref)).phase).toBe(verdict === 'passes' ? 'waiting' : 'rejected')
      const kinds = [
        verdict,
        ...predicted.leftOut.map(({ why }) => why),
        ...predicted.ready.map(({ ecdsa }) => `${ecdsa}`),
      ]
      for (const kind of kinds) seen.add(kind)
    },
  )
  await fc.assert(property, { seed: 4, numRuns: 40 })
  const kinds = [
    'passes',
    'no-quorum',
    'outvoted',
    'refused',
    'above-power',
    'voted-otherwise',
    'another-ballot',
    'true',
    'false',
  ]
  expect([...seen]).toEqual(expect.arrayContaining(kinds))
})

test('a sound ERC-6492 signature is left out, as the governor would skip it', async () => {
  const { scope } = await propose(evm, governor)
  const ballot = await signBallot(owner, scope, 1, power, voters[4].address)
  const wrapper = AbiCoder.defaultAbiCoder().encode(
    ['address', 'bytes', 'bytes'],
    [owner.address, '0x', ballot.signature],
  )
  const { ready, forged } = await page(scope, [{ ...ballot, signature: wrapper + '6492'.repeat(16) }])
  expect([ready, forged]).toEqual([[], 1])
})

test('a ballot has the digest that a wallet signs', async () => {
  const { scope } = await propose(evm, governor, { text: '\ufeff¿Sí? 🗳' })
  const ballot = await signBallot(keyOf(0), scope, 2, 1n)
  const { domain, types, message } = ballotTypedData(scope, ballot)
  const { ready } = await page(scope, [ballot])
  expect(ready.map(({ id }) => id)).toEqual([TypedDataEncoder.hash(domain, types, message)])
})

const held = (id: string, support: number, amount: bigint, ecdsa = true, voter = 'ann') =>
  ({ id, digest: id, signature: '0x', voter, support, amount, ecdsa }) as DecodedBallot
const willing: ChainReads = { power: () => ok(10n), contractSignature: () => ok(true), accepted: () => ok(true) }

test('of one voter’s ballots the largest is committed, and then Against before For before Abstain', () => {
  const ballots = [held('a', 2, 5n), held('b', 1, 5n), held('c', 0, 4n), held('d', 0, 11n)]
  expect(predict(ballots, [], willing).ready).toEqual([ballots[1]])
  expect(predict([...ballots, held('e', 0, 5n)], [], willing).totals).toEqual([5n, 0n, 0n])
})

test('power that cannot be read is unknown, not zero', () => {
  const { ready, leftOut, undecided } = predict([held('a', 1, 5n)], [], { ...willing, power: () => failed('Down.') })
  expect([ready, leftOut, undecided.map(({ cause }) => cause)]).toEqual([[], [], ['Down.']])
})

test('a claim that cannot be checked does not hold back what the voter’s key signed', () => {
  const ballots = [held('forged', 0, 9n, false), held('true', 1, 5n)]
  const { ready, undecided } = predict(ballots, [], { ...willing, contractSignature: () => failed('Down.') })
  expect([ready, undecided.length]).toEqual([[ballots[1]], 1])
})

test('batches hold every ballot once, within the limits, and are as few as can be', async () => {
  const property = fc.property(fc.nat(350), fc.nat(35), fc.boolean(), (keys, wallets, walletsFirst) => {
    const ballots = Array.from({ length: keys + wallets }, (_, index) => held(`${index}`, 1, 1n, index < keys))
    const batches = splitIntoBatches(walletsFirst ? ballots.toReversed() : ballots)
    expect(batches.flat().toSorted((a, b) => Number(a.id) - Number(b.id))).toEqual(ballots)
    for (const batch of batches) {
      expect(batch.length).toBeLessThanOrEqual(100)
      expect(batch.filter(({ ecdsa }) => !ecdsa).length).toBeLessThanOrEqual(10)
    }
    expect(batches.length).toBe(Math.max(Math.ceil(ballots.length / 100), Math.ceil(wallets / 10)))
  })
  await fc.assert(property, { seed: 1 })
})
