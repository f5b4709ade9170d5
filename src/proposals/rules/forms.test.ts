import { Interface, MaxUint256 } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { toHex } from '../../chain/bytes.ts'
import { account } from '../../chain/testing/network.ts'
import type { Token } from '../../chain/token/token.ts'
import { describeAction } from './describe-action.ts'
import { decodeAction, transferAction } from './actions.ts'
import { textToHex } from '../protocol/content.ts'
import { readActionForm, readDraft } from './proposal-form.ts'
import { defaultGovernorForm, readGovernorForm } from './governor-form.ts'
import { parseProposalRef, proposalKey } from '../protocol/link.ts'
import { outcomeOf } from './outcome.ts'
import { moveActions, ruleAction } from './governor-actions.ts'
import { treasuryLock } from './treasury-lock.ts'

const [club, ann] = [account(1), account(2)]
const token = { address: club, symbol: 'CLUB', decimals: 6, kind: 'erc20' } as Token
const setting = { currency: { name: 'Ether', symbol: 'ETH', decimals: 18 }, ownToken: club, token }
const call = (signature: string, ...args: unknown[]) => ({
  target: club,
  value: 0n,
  data: new Interface([`function ${signature}`]).encodeFunctionData(signature, args),
})

test.each([
  [[0n, 5n, 5n], 'passes'],
  [[0n, 5n, 4n], 'no-quorum'],
  [[4n, 9n, 0n], 'no-quorum'],
  [[10n, 10n, 0n], 'tie'],
  [[0n, 0n, 10n], 'tie'],
  [[11n, 10n, 0n], 'outvoted'],
])('with a quorum of 10, totals of %s give "%s"', (totals, verdict) => {
  expect(outcomeOf(totals, 10n)).toBe(verdict)
})

test('the rules of a governor are read in its clock’s ticks', () => {
  const settings = {
    votingPeriod: 432_000,
    executionDelay: 172_800,
    voteExtension: 86_400,
    quorumBps: 1000,
    proposalThreshold: 100n,
  }
  expect(readGovernorForm(defaultGovernorForm(), { decimals: 2 })).toEqual({ settings, errors: {} })
  expect(readGovernorForm(defaultGovernorForm('block'), { decimals: 2 }).settings.votingPeriod).toBe(36_000)
  const form = { ...defaultGovernorForm(), votingPeriod: { count: '1,5', unit: 'hours' }, quorum: '0.25 %' }
  expect(readGovernorForm(form, { decimals: 2 }).settings).toMatchObject({ votingPeriod: 5400, quorumBps: 25 })
})

test.each([
  ['votingPeriod', { count: '0', unit: 'days' }],
  ['votingPeriod', { count: '1.5', unit: 'blocks' }],
  ['executionDelay', { count: '4294967296', unit: 'blocks' }],
  ['executionDelay', { count: '-1', unit: 'days' }],
  ['votingPeriod', { count: '0.5', unit: 'minutes' }],
  ['votingPeriod', { count: '91', unit: 'days' }],
  ['voteExtension', { count: '6', unit: 'days' }],
  ['quorum', '50.01'],
  ['quorum', '100.01'],
  ['quorum', ''],
  ['proposalThreshold', '11'],
])('a %s of %j is refused', (field, value) => {
  const { settings, errors } = readGovernorForm(
    { ...defaultGovernorForm(), [field]: value },
    { decimals: 0, most: 10n },
  )
  expect([settings, Object.keys(errors)]).toEqual([undefined, [field]])
})

test.each([
  [{ target: ann, value: 10n ** 18n + 1n, data: '0x' }, /^Send 1.000000000000000001 ETH$/],
  [transferAction(club, ann, 2_500_000n), /^Send 2.5 CLUB$/],
  [{ ...transferAction(club, ann, 1_000_000n), value: 10n ** 18n }, /^Send 1 CLUB, and pay that contract 1 ETH$/],
  [call('approve(address,uint256)', ann, MaxUint256), /take any amount of CLUB/],
  [call('mint(address,uint256)', ann, 7_000_000n), /^Create 7 CLUB$/],
  [call('transferOwnership(address)', ann), /ownership/],
])('an action is said in words, with every address: %#', (action, sentence) => {
  const words = describeAction(action, setting)
  expect(words).toMatchObject({ sentence: expect.stringMatching(sentence), decoded: true, warnings: [] })
  expect(words.parties.map(([, address]) => address)).toEqual(expect.arrayContaining([action.target, ann]))
})

test('what only looks like a known action is flagged', () => {
  const transfer = transferAction(club, ann, 1n)
  const unclear = [
    describeAction({ ...transfer, data: `${transfer.data}00` }, setting),
    describeAction({ ...transfer, data: transfer.data.replace('a9059cbb00', 'a9059cbb01') }, setting),
    describeAction(transfer, { ...setting, token: undefined }),
    describeAction(call('approve(address,uint256)', ann, 1n), { ...setting, token: { ...token, kind: 'erc721' } }),
  ]
  for (const words of unclear)
    expect(words).toMatchObject({ decoded: false, warnings: [expect.stringMatching(/cannot tell/)] })
  expect(describeAction(transfer, { ...setting, ownToken: ann }).warnings).toEqual([
    expect.stringMatching(/copy a token/),
  ])
})

test('any input is described with its target, and is a transfer only if it is exactly one', async () => {
  const { data } = transferAction(club, ann, 5n)
  const input = fc
    .tuple(fc.nat(68), fc.uint8Array({ maxLength: 4 }), fc.nat(4))
    .map(([at, bytes, cut]) => data.slice(0, 2 + 2 * at) + toHex(bytes).slice(2) + data.slice(2 + 2 * (at + cut)))
  const property = fc.property(input, (data) => {
    const action = { target: club, value: 0n, data }
    expect(describeAction(action, setting).parties.at(-1)[1]).toBe(club)
    const { kind, to, amount } = decodeAction(action)
    if (kind === 'transfer') expect(transferAction(club, to, amount)).toEqual(action)
    else expect(kind).toBe('unknown')
  })
  await fc.assert(property, { seed: 2, numRuns: 500 })
})

test('an action’s form gives the call, or says which field is wrong', () => {
  const form = { kind: 'token', token: club, to: ann, amount: '2.5', data: '' }
  const wrong = (change: object, read = token) => Object.keys(readActionForm({ ...form, ...change }, 18, read).errors)
  expect(readActionForm(form, 18, token).action).toEqual(transferAction(club, ann, 2_500_000n))
  const calling = { ...form, kind: 'call', amount: '', data: '0xDEAD beef' }
  expect(readActionForm(calling, 18).action).toEqual({ target: ann, value: 0n, data: '0xdeadbeef' })
  expect([wrong({ to: club }), wrong({ to: account(0, '00') }), wrong({ to: '0x1' })]).toEqual([['to'], ['to'], ['to']])
  expect([wrong({ amount: '0' }), wrong({ amount: '0.0000001' })]).toEqual([['amount'], ['amount']])
  expect([wrong({ token: ann }), wrong({}, { ...token, kind: 'erc721' })]).toEqual([['token'], ['token']])
  expect(wrong({ kind: 'call', data: '0xdeadbeef1' })).toEqual(['data'])
})

test('the question is one line of at most 300 characters', () => {
  expect(readDraft({ question: ' A\nB ', description: 'C\n' }, []).terms.text).toBe(textToHex('A B\n\nC'))
  for (const question of [' ', 'x'.repeat(301)]) {
    expect(readDraft({ question, description: '' }, []).errors).toHaveProperty('question')
  }
})

test('a link gives one form of the proposal’s name, or a clear error', async () => {
  expect(parseProposalRef('1', club, '255').id).toBe(`0x${'0'.repeat(62)}ff`)
  const part = (good: string) => fc.oneof(fc.constant(good), fc.string(), fc.bigInt().map(String))
  const property = fc.property(part('1'), part(club), part(`0x${'Ab'.repeat(32)}`), (chain, governor, id) => {
    let outcome
    try {
      outcome = proposalKey(parseProposalRef(chain, governor, id))
    } catch (error) {
      outcome = error.message
    }
    expect(outcome).toMatch(/^[1-9]\d*\/0x[0-9a-f]{40}\/0x[0-9a-f]{64}$|^This link is damaged/)
  })
  await fc.assert(property, { seed: 3, numRuns: 500 })
})

test.each([
  [1, 990n, 0n, undefined],
  [1, 991n, 0n, 'threshold'],
  [1, 850n, 200n, 'quorum'],
  [2, 999n, 0n, undefined],
  [2, 1000n, 0n, 'threshold'],
])(
  'version %i with a threshold of 10, %i of 1,000 in the treasury and a quorum of %i is locked by: %s',
  (version, held, quorum, lock) => {
    expect(treasuryLock({ version, settings: { proposalThreshold: 10n } }, { supply: 1000n, held, quorum })).toBe(lock)
  },
)

test('a change of rules or a move is named exactly, and only where it would be one', () => {
  const governor = { address: ann, version: 2, token: { ...token, clock: 'timestamp' }, tickMs: 1000 }
  const sentence = (action, change = {}) =>
    describeAction(action, { ...setting, governor: { ...governor, ...change } }).sentence
  const longer = ruleAction(ann, 'votingPeriod', 129_601)
  expect(sentence(longer)).toBe('Change the voting period to 1 day 12 hours 1 second')
  const rules = readGovernorForm(defaultGovernorForm(), token).settings
  const [move] = moveActions(club, rules, 86_400, { coin: 0n, tokens: [] })
  const movable = { version: 1, move: { successor: club, done: false } }
  expect(sentence(move, movable)).toBe('Make a voting contract of version 2')
  // On a chain without the new factory, version 1 would take the call for done and send the treasury to nobody.
  const unknown = [
    sentence(move, { version: 1 }),
    sentence({ ...move, target: ann }, movable),
    sentence({ ...longer, target: club }),
    sentence(longer, movable),
  ]
  expect(unknown).toEqual(unknown.map(() => 'Make an unknown call'))
})
