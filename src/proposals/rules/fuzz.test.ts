import { Interface } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damagedCallData } from '../../chain/testing/call-data.ts'
import { registryAddress, registryFunctions } from '../../contracts/community/registry.ts'
import { decodeCall } from './contract-call.ts'
import { describeAction } from './describe-action.ts'
import { decodeMove, decodeRuleAction, moveActions, ruleAction } from './governor-actions.ts'
import { defaultGovernorForm, readGovernorForm } from './governor-form.ts'
import { decodeRegistryAction } from './registry-actions.ts'

const [club, address, successor] = ['11', '22', '33'].map((byte) => `0x${byte.repeat(20)}`)
const token = { address: club, symbol: 'CLUB', decimals: 6, clock: 'block' }
const governor = { version: 2, address, token, tickMs: 12_000, move: { successor } }
const setting = { currency: { name: 'Ether', symbol: 'ETH', decimals: 18 }, ownToken: club, governor }
const { settings } = readGovernorForm(defaultGovernorForm(), token)

const move = (rules, ticksPerDay) => moveActions(successor, rules, ticksPerDay, { coin: 0n, tokens: [] })[0]
const registry = new Interface(registryFunctions)
const ofRegistry = (name, ...args) => ({
  target: registryAddress,
  value: 0n,
  data: registry.encodeFunctionData(name, args),
})

/** Writes what a decoder says that an action means. */
function rewrite(action) {
  const [change, moving, call] = [decodeRuleAction(action), decodeMove(action), decodeRegistryAction(action)]
  if (change) return ruleAction(action.target, change.rule, change.value)
  if (moving) return move(moving.settings, moving.ticksPerDay)
  if (call) return ofRegistry(call.kind, ...(call.admins ? [call.token, call.admins] : [call.chainId, call.token]))
}

test.each([
  ...['votingPeriod', 'quorumBps', 'proposalThreshold'].map((rule) => [rule, ruleAction(address, rule, 500)]),
  ['move', move(settings, 7200)],
  ['replaceAdmins', ofRegistry('replaceAdmins', club, [address, successor])],
  ['listSpace', ofRegistry('listSpace', 1, club)],
])('a damaged action (%s) is described as unknown, or as exactly what it is', async (_, whole) => {
  expect(rewrite(whole)).toEqual(whole)
  const property = fc.property(damagedCallData(whole.data), (data) => {
    const action = { ...whole, data }
    const { sentence, details = [], decoded, parties } = describeAction(action, setting)
    expect(`${sentence} ${details}`).not.toMatch(/NaN|Infinity|undefined/)
    expect(parties.at(-1)[1]).toBe(whole.target)
    if (data !== '0x') expect(rewrite(action)).toEqual(decoded ? action : undefined)
  })
  await fc.assert(property, { seed: 1, numRuns: 150 })
})

test('damaged call data is refused, or shows other arguments than the whole', async () => {
  const signature = 'pay((address to, uint96 amount)[] rows, string memo, bytes data, bool[2] flags)'
  const whole = new Interface([`function ${signature}`]).encodeFunctionData('pay', [
    [[club, 5]],
    'Rent',
    '0x01',
    [true, false],
  ])
  const shown = decodeCall(signature, whole)
  expect(shown.args).toHaveLength(4)
  const property = fc.property(damagedCallData(whole), (data) => {
    if (data !== whole) expect(decodeCall(signature, data)).not.toEqual(shown)
  })
  await fc.assert(property, { seed: 2, numRuns: 300 })
})

test('any text in a governor’s form is refused, or gives rules that the contract’s call can hold', async () => {
  const digits = fc.string({ unit: fc.constantFrom(...'001959.,-e %'), maxLength: 12 })
  const text = fc.oneof(digits, fc.nat(100).map(String), fc.string({ unit: 'binary' }))
  const form = defaultGovernorForm()
  const field = fc.constantFrom('votingPeriod', 'executionDelay', 'voteExtension', 'quorum', 'proposalThreshold')
  const property = fc.property(field, text, fc.constantFrom('minutes', 'hours', 'days'), (name, count, unit) => {
    const typed = typeof form[name] === 'string' ? count : { count, unit }
    const { settings, errors } = readGovernorForm({ ...form, [name]: typed }, token)
    if (settings) expect(decodeMove(move(settings, 7200)).settings).toEqual(settings)
    else expect(errors).toEqual({ [name]: expect.stringMatching(/\.$/) })
  })
  await fc.assert(property, { seed: 3, numRuns: 400 })
})
