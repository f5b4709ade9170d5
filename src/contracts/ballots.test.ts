import { concat, hexlify, MaxUint256, N, Signature, toBeHex, ZeroAddress, type Contract } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { decodeOutcomes, encodeCommit, outcomes, type Support } from './ballots.ts'
import { commit, totals } from './testing/commit.ts'
import { startEvm, type Evm } from './testing/evm.ts'
import {
  ABSTAIN,
  AGAINST,
  FOR,
  keyOf,
  mineAt,
  mined,
  onVersion,
  nextBlockAt,
  propose,
  refusal,
  signBallot,
  tick,
} from './testing/spaces.ts'

const keys = [0, 1, 2, 3, 4, 5].map(keyOf)
const [ann, ben, cy] = keys
const power = 2n ** 100n
describe.each([1, 2] as const)('version %i', (version) => {
  const { createGovernor, createSpace } = onVersion(version)
  let evm: Evm
  let token: Contract
  let governor: Contract
  beforeAll(async () => {
    evm = await startEvm()
    ;({ token, governor } = await createSpace(evm, { supply: power * 100n }))
    for (const holder of [...keys, evm.wallets[1]]) await mined(token.transfer(holder, power))
  })
  afterAll(() => evm.stop())

  async function listVotes(id: bigint, limit: number) {
    if (version === 2) return (await governor.listGroup(id, 0, MaxUint256)).toArray(true)
    const all = []
    let from = ZeroAddress
    do {
      const [votes, next] = (await governor.listVotes(id, from, limit)).toArray(true)
      all.push(...votes)
      from = next
    } while (from !== ZeroAddress)
    return all
  }

  /** Version 1 lists the newest vote first. Version 2 goes by the voters' numbers, which earlier proposals gave out. */
  function expectListed(listed: unknown[], newestFirst: unknown[]) {
    if (version === 1) expect(listed).toEqual(newestFirst)
    else expect(listed.toSorted()).toEqual(newestFirst.toSorted())
  }

  test('tokens moved after the snapshot vote once, with their earlier holder', async () => {
    const [, seller, buyer] = evm.wallets
    const { id, scope } = await propose(evm, governor)
    await mined(token.connect(seller).transfer(buyer, power))
    await tick(evm)
    const ballots = [await signBallot(buyer, scope, FOR, 1n), await signBallot(seller, scope, AGAINST, power)]
    expect(await commit(governor, id, ballots)).toEqual(['AbovePower', 'Counted'])
    expect(await totals(governor, id)).toEqual([power, 0n, 0n])
  })

  test('a ballot above power, of zero or with no such choice is skipped, and leaves the vote unused', async () => {
    const { id, scope } = await propose(evm, governor)
    const good = await signBallot(ann, scope, FOR, power)
    const bad = [
      await signBallot(ann, scope, FOR, power + 1n),
      await signBallot(ann, scope, FOR, 0n),
      { ...good, support: 3 as Support },
    ]
    expect(await commit(governor, id, bad)).toEqual(['AbovePower', 'ZeroAmount', 'BadChoice'])
    expect(await commit(governor, id, [])).toEqual([])
    expect(await commit(governor, id, [good])).toEqual(['Counted'])
  })

  test('a voter’s first ballot is final, in one batch and across overlapping ones', async () => {
    const { id, scope } = await propose(evm, governor)
    const [first, second] = [await signBallot(ann, scope, FOR, 5n), await signBallot(ann, scope, AGAINST, 9n)]
    expect(await commit(governor, id, [first, first, second])).toEqual(['Counted', 'AlreadyVoted', 'AlreadyVoted'])
    const later = [second, await signBallot(ben, scope, ABSTAIN, 2n), first]
    expect(await commit(governor.connect(evm.wallets[3]), id, later)).toEqual([
      'AlreadyVoted',
      'Counted',
      'AlreadyVoted',
    ])
    expect(await totals(governor, id)).toEqual([0n, 5n, 2n])
  })

  test('a ballot and a direct vote exclude each other, in either order', async () => {
    const voter = evm.wallets[0]
    const direct = await propose(evm, governor, { amount: 3n })
    expect(await commit(governor, direct.id, [await signBallot(voter, direct.scope, AGAINST, 4n)])).toEqual([
      'AlreadyVoted',
    ])
    const signed = await propose(evm, governor)
    await commit(governor, signed.id, [await signBallot(voter, signed.scope, AGAINST, 4n)])
    expect(await refusal(governor.castVoteWithAmount(signed.id, FOR, 3))).toBe('GovernorAlreadyCastVote')
    expect([await totals(governor, direct.id), await totals(governor, signed.id)]).toEqual([
      [0n, 3n, 0n],
      [4n, 0n, 0n],
    ])
  })

  test('a ballot cannot be replayed on another proposal, contract or chain', async () => {
    const here = await propose(evm, governor, { text: 'Same?\nOne' })
    const sibling = await propose(evm, governor, { text: 'Same?\nTwo' })
    const twinGovernor = await createGovernor(evm, token)
    const twin = await propose(evm, twinGovernor, { text: 'Same?\nOne' })
    expect(twin.id).toBe(here.id)
    const ballot = await signBallot(ann, here.scope, FOR, 1n)
    expect(await commit(governor, sibling.id, [ballot])).toEqual(['BadSignature'])
    expect(await commit(twinGovernor, twin.id, [ballot])).toEqual(['BadSignature'])

    // After a fork, the same contract and proposal exist under another chain id.
    const forked = await signBallot(ann, { ...here.scope, chainId: 1 }, FOR, 1n)
    await evm.provider.send('anvil_setChainId', [1])
    const onFork = await evm.provider.send('eth_call', [
      { to: governor.target, data: encodeCommit(here.id, [ballot, forked]) },
      'latest',
    ])
    await evm.provider.send('anvil_setChainId', [31337])
    expect(decodeOutcomes(onFork)).toEqual(['BadSignature', 'Counted'])
    expect(await commit(governor, here.id, [forked, ballot])).toEqual(['BadSignature', 'Counted'])
  })

  test('a committer can change no field, and the question shown must be the real one', async () => {
    const { id, scope } = await propose(evm, governor)
    const ballot = await signBallot(ann, scope, FOR, 5n)
    const forged = [
      ...[{ support: AGAINST }, { support: ABSTAIN }, { amount: 4n }, { voter: ben.address }].map((change) => ({
        ...ballot,
        ...change,
      })),
      await signBallot(ann, { ...scope, question: 'Free cake?' }, FOR, 5n),
    ]
    expect(await commit(governor, id, forged)).toEqual(forged.map(() => 'BadSignature'))
  })

  test('a v of 0 or 1 and either s count, and a second form of a signature is only a repeat', async () => {
    const { id, scope } = await propose(evm, governor)
    const ballot = await signBallot(ann, scope, FOR, 5n)
    const { r, s, yParity } = Signature.from(ballot.signature)
    const low = { ...ballot, signature: concat([r, s, toBeHex(yParity, 1)]) }
    const flipped = { ...ballot, signature: concat([r, toBeHex(N - BigInt(s), 32), toBeHex(28 - yParity, 1)]) }
    expect([...(await governor.commitBallots.staticCall(id, [flipped]))]).toEqual([0n])
    expect(await commit(governor, id, [low, flipped, ballot])).toEqual(['Counted', 'AlreadyVoted', 'AlreadyVoted'])
  })

  test('ballots count in the deadline’s second, and not one second later', async () => {
    const { id, scope, deadline } = await propose(evm, governor)
    await nextBlockAt(evm, deadline)
    await mined(governor.commitBallots(id, [await signBallot(ann, scope, FOR, 5n)], { gasLimit: 1e6 }))
    await mineAt(evm, deadline + 1n)
    const late = [await signBallot(ben, scope, FOR, 5n)]
    expect(await refusal(governor.commitBallots.staticCall(id, late))).toBe('GovernorUnexpectedProposalState')
    expect(await refusal(governor.castVoteWithAmount.staticCall(id, FOR, 1))).toBe('GovernorUnexpectedProposalState')
    expect(await totals(governor, id)).toEqual([0n, 5n, 0n])
  })

  test('votes are listed with exact amounts, however they were cast', async () => {
    const { id, scope } = await propose(evm, governor)
    expect(await listVotes(id, 2)).toEqual([])
    const amounts = [2n ** 94n - 2n, 2n ** 94n - 1n, power]
    await commit(governor, id, [
      await signBallot(ann, scope, AGAINST, amounts[0]),
      await signBallot(ben, scope, ABSTAIN, amounts[1]),
    ])
    await mined(governor.castVoteWithAmount(id, FOR, amounts[2]))
    await commit(governor, id, [await signBallot(cy, scope, AGAINST, 1n)])
    const expected = [
      [cy.address, 0n, 1n],
      [evm.wallets[0].address, 1n, amounts[2]],
      [ben.address, 2n, amounts[1]],
      [ann.address, 0n, amounts[0]],
    ]
    for (const limit of [1, 3, 1000]) expectListed(await listVotes(id, limit), expected)
  })

  test('any mix of good and bad ballots, in any batches, counts each voter’s first good one', async () => {
    const draft = fc.record({
      voter: fc.nat(keys.length - 1),
      support: fc.constantFrom<Support>(AGAINST, FOR, ABSTAIN),
      amount: fc.oneof(fc.bigInt(0n, power), fc.constantFrom(0n, power, power + 1n, 2n ** 256n - 1n)),
      garbage: fc.option(fc.oneof(fc.uint8Array({ maxLength: 130 }), fc.uint8Array({ minLength: 65, maxLength: 65 })), {
        freq: 2,
      }),
    })
    const property = fc.asyncProperty(
      fc.array(fc.array(draft, { maxLength: 8 }), { minLength: 1, maxLength: 3 }),
      async (batches) => {
        const { id, scope } = await propose(evm, governor)
        const counted = new Map<string, [string, bigint, bigint]>()
        const sums = [0n, 0n, 0n]
        for (const batch of batches) {
          const ballots = []
          const expected = []
          for (const { voter, support, amount, garbage } of batch) {
            const ballot = await signBallot(keys[voter], scope, support, amount)
            ballots.push(garbage ? { ...ballot, signature: hexlify(garbage) } : ballot)
            const counts = !garbage && amount > 0n && amount <= power && !counted.has(ballot.voter)
            expected.push(counts)
            if (!counts) continue
            counted.set(ballot.voter, [ballot.voter, BigInt(support), amount])
            sums[support] += amount
          }
          expect((await commit(governor, id, ballots)).map((outcome) => outcome === 'Counted')).toEqual(expected)
        }
        expect(await totals(governor, id)).toEqual(sums)
        expectListed(await listVotes(id, 4), [...counted.values()].reverse())
        expect((await governor.proposalSummary(id)).voterCount).toBe(BigInt(counted.size))
      },
    )
    await fc.assert(property, { seed: 712, numRuns: 20 })
  })

  test('any answer from an RPC gives known outcomes or an error', async () => {
    const word = fc.oneof(fc.nat(9), fc.constant(32), fc.bigInt(0n, 2n ** 256n - 1n)).map((value) => toBeHex(value, 32))
    const property = fc.property(fc.array(word, { maxLength: 6 }), (words) => {
      let decoded
      try {
        decoded = decodeOutcomes(concat([toBeHex(32, 32), ...words]))
      } catch (error) {
        expect(error).toBeInstanceOf(Error)
        return
      }
      expect(decoded).toHaveLength(Number(words[0]))
      for (const outcome of decoded) expect(outcomes).toContain(outcome)
    })
    await fc.assert(property, { seed: 1, numRuns: 500 })
  })
})
