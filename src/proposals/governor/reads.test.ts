import { AbiCoder, concat, id as hash, type Contract } from 'ethers'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import { commit } from '../../contracts/testing/commit.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { keyOf, mined, onVersion, propose, signBallot } from '../../contracts/testing/spaces.ts'
import { explainRefusal } from './refusals.ts'
import { executeTransaction, proposeTransaction } from './transactions.ts'
import { contentBytes, maxContentBytes, proposalId, textToHex } from '../protocol/content.ts'
import { readDraft } from '../rules/proposal-form.ts'
import { listGovernors, readGovernor } from './governor.ts'
import { toProposalId } from '../protocol/link.ts'
import { listProposals, readContent, readSummary } from './reads.ts'
import { readSummaryAndVotes, readVotes } from './votes.ts'
import { estimateCost } from '../../chain/transactions/store.ts'

describe.each([1, 2] as const)('version %i', (version) => {
  const { createGovernor, createSpace, deployContracts } = onVersion(version)
  let evm: Evm
  let token: Contract
  let governor: Contract
  const keys = [0, 1, 2, 3].map(keyOf)
  const lower = ({ target }: Contract) => String(target).toLowerCase()
  const refTo = (id: bigint | string) => ({ chainId: CHAIN, governor: lower(governor), id: toProposalId(BigInt(id)) })

  beforeAll(async () => {
    evm = await startEvm()
    ;({ token, governor } = await createSpace(evm))
    for (const { address } of keys) await mined(token.transfer(address, 10n))
  })
  beforeEach(() => useRpcs([evm.url]))
  afterAll(() => evm.stop())

  test('only what a factory made is a governor, and only the first is official', async () => {
    const other = await createGovernor(evm, token, { quorumBps: 1 }, evm.wallets[1])
    const official = await readGovernor(CHAIN, lower(governor))
    expect(official).toMatchObject({
      official: true,
      tickMs: 1000,
      settings: { votingPeriod: 86_400, quorumBps: 1000 },
    })
    const creator = evm.wallets[1].address.toLowerCase()
    expect((await listGovernors(official.token, 5)).entries[1]).toEqual({
      address: lower(other),
      creator,
      official: false,
    })

    const copy = keyOf('copy').address.toLowerCase()
    await evm.provider.send('anvil_setCode', [copy, await evm.provider.getCode(governor)])
    await expect(readGovernor(CHAIN, copy)).rejects.toThrow('not a voting contract')
  })

  test('votes are read in order, only the new ones again, and afresh after a reorganisation', async () => {
    const { id, scope } = await propose(evm, governor)
    const ref = refTo(id)
    const cast = async (...indexes: number[]) =>
      commit(governor, id, await Promise.all(indexes.map((index) => signBallot(keys[index], scope, 1, 5n))))
    const read = async (known?) => readVotes(ref, await readSummary(ref), known)
    const who = (votes) => votes.map(({ voter }) => keys.findIndex(({ address }) => address.toLowerCase() === voter))

    expect(await read()).toEqual([])
    await cast(0)
    const [summary, first] = [await readSummary(ref), await read()]
    expect(await read(first)).toBe(first)
    const fork = await evm.provider.send('evm_snapshot', [])
    await cast(1, 2)
    const second = await read(first)
    expect(who(second)).toEqual([0, 1, 2])
    // Version 2 cannot tell which votes came after a summary, so its caller reads both again.
    if (version === 1) expect(who(await readVotes(ref, summary))).toEqual([0])
    else await expect(readVotes(ref, summary)).rejects.toThrow('do not add up')
    await evm.provider.send('evm_revert', [fork])
    await cast(3, 1)
    expect(who(await read(second))).toEqual([0, 3, 1])
    await expect(readVotes(ref, { ...summary, totals: [0n, 6n, 0n] })).rejects.toThrow('do not add up')
  })

  test('a description that is not UTF-8 is shown, and its proposal can be executed', async () => {
    const text = concat([textToHex('Olé?\nmore '), '0xff'])
    const args = AbiCoder.defaultAbiCoder().encode(
      ['address[]', 'uint256[]', 'bytes[]', 'bytes', 'uint256'],
      [[], [], [], text, 900n],
    )
    const data = concat([governor.interface.getFunction('proposeAndVote').selector, args])
    await mined(evm.wallets[0].sendTransaction({ to: governor, data }))
    const [ref] = (await listProposals(refTo(0n), 1)).refs
    const content = await readContent(ref)
    expect(content).toMatchObject({ question: 'Olé?', description: 'more \ufffd' })

    const tx = executeTransaction(ref.governor, content, evm.wallets[0].address)
    const pass = async (seconds: number) => {
      await evm.provider.send('evm_increaseTime', [seconds])
      await evm.provider.send('evm_mine', [])
    }
    await pass(86_402)
    await expect(estimateCost(CHAIN, tx).catch(explainRefusal)).rejects.toThrow('delay has not passed')
    await pass(3600)
    await mined(evm.wallets[0].sendTransaction(tx))
    expect((await readSummary(ref)).phase).toBe('executed')
  })

  test('an RPC cannot show one proposal for another', async () => {
    const [wanted, other] = [await propose(evm, governor), await propose(evm, governor)]
    const [from, to] = [wanted, other].map(({ id }) => toProposalId(id).slice(2))
    useRpcs([(await scriptedRpc((call) => forward(evm.url, JSON.parse(JSON.stringify(call).replace(from, to))))).url])
    await expect(readContent(refTo(wanted.id))).rejects.toThrow('not this proposal’s')
  })

  test('the form allows exactly what the contract can store, and knows its id and question', async () => {
    const question = '🗳'.repeat(300)
    const actions = [{ target: lower(token), value: 1n, data: '0x12345678' }]
    const author = version > 1 ? evm.wallets[0].address : undefined
    const draft = (length: number) => readDraft({ question, description: 'x'.repeat(length) }, actions, { author })
    let length = 0
    for (let step = 2 ** 14; step >= 1; step /= 2) if (draft(length + step).terms) length += step
    const { terms } = draft(length)
    expect(maxContentBytes - contentBytes(terms, question)).toBeLessThan(32)

    const from = evm.wallets[0].address
    const longer = { actions, text: terms.text.replace('7878', '787878') }
    await expect(estimateCost(CHAIN, proposeTransaction(lower(governor), longer, 0n, from))).rejects.toThrow('refused')
    await mined(evm.wallets[0].sendTransaction(proposeTransaction(lower(governor), terms, 0n, from)))
    expect(await readContent(refTo(proposalId(terms)))).toMatchObject({ question, actions })
  })

  test('hundreds of votes are read whole, also when only a few of the earlier voters vote', async () => {
    const crowd = Array.from({ length: 260 }, (_, index) => keyOf(`crowd ${index}`))
    const { distributor } = await deployContracts(evm)
    await mined(token.approve(distributor, 520))
    const first = []
    for (const some of [crowd.slice(0, 130), crowd.slice(130)]) {
      await mined(
        distributor.distribute(
          token,
          hash(some[0].address),
          some,
          some.map(() => 2),
        ),
      )
      first.push(some)
    }
    for (const batches of [first, [[crowd[259], crowd[0]], crowd.slice(120, 130)]]) {
      const { id, scope } = await propose(evm, governor)
      const expected = new Set()
      let votes
      for (const some of batches) {
        const ballots = await Promise.all(
          some.map((key, index) => signBallot(key, scope, index % 3, BigInt(1 + (index % 2)))),
        )
        await mined(governor.commitBallots(id, ballots, { gasLimit: 16_000_000 }))
        for (const { voter, support, amount } of ballots) expected.add(`${voter.toLowerCase()} ${support} ${amount}`)
        votes = (await readSummaryAndVotes(refTo(id), votes)).votes
        expect(new Set(votes.map(({ voter, support, amount }) => `${voter} ${support} ${amount}`))).toEqual(expected)
      }
    }
  })
})
