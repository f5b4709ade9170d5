import { readFileSync } from 'node:fs'
import { Wallet } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { ballotTypes } from '../../contracts/ballots.ts'
import { signBallot } from '../../contracts/testing/spaces.ts'
import { proposalId, textToHex } from './content.ts'
import { acceptMessages } from './verify.ts'
import { ballotSize, decodeBallots, encodeBallots, proposalTopic } from './wire.ts'

const hex = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => toHex(bytes))
const ballot = fc.record({
  voter: hex(20, 20),
  support: fc.nat(2),
  amount: fc.bigInt({ min: 1n, max: 2n ** 256n - 1n }),
  signature: hex(0, 300),
})
const good = { voter: `0x${'11'.repeat(20)}`, support: 1, amount: 1n, signature: '0x' }

test('the test vector in the protocol’s page is what the code gives', async () => {
  const page = readFileSync(new URL('../../../docs/protocol-proposals.md', import.meta.url), 'utf8')
  const vector = JSON.parse(/```json\n(.*?)```/s.exec(page)![1])
  const { chainId, governor, question, voter, support, signature } = vector
  const [{ target, value, calldata }] = vector.actions
  const id = proposalId({
    actions: [{ target, value: BigInt(value), data: calldata }],
    text: textToHex(vector.description),
  })
  expect(id).toBe(vector.proposalId)
  expect(proposalTopic(vector.app, { chainId, governor, id })).toBe(vector.topic)

  const scope = { chainId, governor, proposalId: BigInt(id), question }
  const signed = await signBallot(new Wallet(vector.privateKey), scope, support, BigInt(vector.amount))
  expect(signed.signature).toBe(signature)
  expect(toHex(encodeBallots([signed]))).toBe(vector.payload)
  const [[accepted]] = await acceptMessages(scope, [fromHex(vector.payload)])
  expect(accepted.value).toMatchObject({ voter, support, signature, digest: vector.digest, ecdsa: true })
  expect(page).toContain(`ProposalBallot(${ballotTypes.ProposalBallot.map(({ type, name }) => `${type} ${name}`)})`)
})

test('ballots come back as they went, within their stated size', async () => {
  const property = fc.property(fc.array(ballot), (ballots) => {
    const bytes = encodeBallots(ballots)
    expect(decodeBallots(bytes)).toEqual(ballots)
    expect(bytes.length).toBeLessThanOrEqual(ballots.reduce((sum, one) => sum + ballotSize(one) + 4, 2))
  })
  await fc.assert(property, { seed: 1 })
})

test('a malformed ballot costs no other, and an unknown version gives none', () => {
  const flaws = [
    { voter: '0x11' },
    { support: 3 },
    { amount: 0n },
    { amount: 2n ** 256n },
    { signature: `0x${'00'.repeat(4097)}` },
  ]
  expect(decodeBallots(encodeBallots([...flaws.map((flaw) => ({ ...good, ...flaw })), good]))).toEqual([good])
  expect(decodeBallots(encodeBallots([good]).with(1, 2))).toEqual([])
  expect(decodeBallots(encodeBallots(Array(2001).fill(good)))).toHaveLength(2000)
})

test('damaged and random bytes give only well-formed ballots', async () => {
  const damaged = fc
    .tuple(fc.array(ballot, { minLength: 1 }), fc.nat(), fc.nat(255))
    .map(([ballots, at, byte]) => ((bytes) => bytes.with(at % bytes.length, byte))(encodeBallots(ballots)))
  const property = fc.property(fc.oneof(fc.uint8Array(), damaged), (bytes) => {
    const ballots = decodeBallots(bytes)
    expect(decodeBallots(encodeBallots(ballots))).toEqual(ballots)
    for (const { voter, support, amount } of ballots)
      expect([voter.length, support <= 2, amount > 0n]).toEqual([42, true, true])
  })
  await fc.assert(property, { seed: 2, numRuns: 1000 })
})
