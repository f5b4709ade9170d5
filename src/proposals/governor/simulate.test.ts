import { AbiCoder, concat, type Contract } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { toHex } from '../../chain/bytes.ts'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { createSpace, keyOf, mined, tick } from '../../contracts/testing/spaces.ts'
import { transferAction } from '../rules/actions.ts'
import { ruleAction } from '../rules/governor-actions.ts'
import { revertWords } from './refusals.ts'
import { simulateActions } from './simulate.ts'

const payee = keyOf('payee').address
let evm: Evm
let token: Contract
let governor: string
beforeAll(async () => {
  evm = await startEvm()
  const space = await createSpace(evm)
  token = space.token
  governor = String(space.governor.target).toLowerCase()
  await mined(token.transfer(governor, 100))
  await mined(evm.wallets[0].sendTransaction({ to: governor, value: 10n }))
  await tick(evm)
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

const send = (amount: bigint) => transferAction(String(token.target), payee, amount)
const pay = (value: bigint) => ({ target: payee, value, data: '0x' })

async function tried(...actions) {
  const { failure, inOrder } = await simulateActions({ chainId: CHAIN, governor }, actions)
  return `${inOrder ? 'in order' : 'alone'}: ${failure ? `${failure.index} ${revertWords(failure.data)}` : 'works'}`
}

test('each action sees what those before it did, and nothing changes', async () => {
  expect(await tried(send(60n), pay(6n), send(40n))).toBe('in order: works')
  expect(await tried(send(60n), send(60n))).toMatch(/^in order: 1 .*enough of the token/)
  expect(await tried(pay(6n), pay(6n))).toMatch(/^in order: 1 .*enough of the chain’s coin/)
  expect(await tried({ target: payee, value: 0n, data: '0x12345678' })).toMatch(/^in order: 0 .*no contract/)
  expect(await token.balanceOf(governor)).toBe(100n)
})

test('version 1 lets a call to no code pass, with its payment, and goes on to the next action', async () => {
  const old = String((await createSpace(evm, {}, {}, 1)).governor.target).toLowerCase()
  await mined(evm.wallets[0].sendTransaction({ to: old, value: 10n }))
  const failing = async (...actions) =>
    (await simulateActions({ chainId: CHAIN, governor: old }, actions)).failure?.index
  const callToNobody = { target: payee, value: 6n, data: '0x12345678' }
  expect([await failing(callToNobody, pay(4n)), await failing(callToNobody, pay(5n))]).toEqual([undefined, 1])
})

test('a call to the governor itself reaches its real code', async () => {
  expect(await tried(ruleAction(governor, 'quorumBps', 5000))).toBe('in order: works')
  expect(await tried(ruleAction(governor, 'proposalThreshold', 451))).toMatch(/^in order: 0 .*outside the bounds/)
})

test.each(['ignores', 'refuses'])('on an RPC that %s state overrides, each action is tried alone', async (habit) => {
  const rpc = await scriptedRpc((call) =>
    habit === 'refuses' && call.params.length > 2
      ? forward(evm.url, { ...call, method: 'no_such_method' })
      : forward(evm.url, { ...call, params: call.params.slice(0, 2) }),
  )
  useRpcs([rpc.url])
  expect(await tried(send(60n), send(60n))).toBe('alone: works')
  expect(await tried(pay(1n), send(101n))).toMatch(/^alone: 1 .*enough of the token/)
  expect(await tried(pay(11n))).toMatch(/^alone: 0 .*enough of the chain’s coin/)
})

test('any revert data gives a short sentence', async () => {
  const said = concat(['0x08c379a0', AbiCoder.defaultAbiCoder().encode(['string'], ['Paused'.padEnd(999, '!')])])
  expect(revertWords(said)).toMatch(/says: “Paused!{154}”$/)
  const data = fc.tuple(
    fc.constantFrom('0x', '0x08c379a0', '0x4e487b71', said.slice(0, 74)),
    fc.uint8Array({ maxLength: 99 }),
  )
  const property = fc.property(data, ([start, rest]) => {
    expect(revertWords(start + toHex(rest).slice(2))).toMatch(/^The contract .{1,200}$/s)
  })
  await fc.assert(property, { seed: 3 })
})
