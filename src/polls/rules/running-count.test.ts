import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { failed, ok } from '../../chain/rpc/read-result.ts'
import { count, methods } from '../count.ts'
import { acceptMessages } from '../protocol/verify.ts'
import { encodeMessage } from '../protocol/wire.ts'
import { makeBallot, makePoll, seededWallet } from '../testing/signed.ts'
import { partitionBallots } from './eligibility.ts'
import { RunningCount } from './running-count.ts'

const token = `0x${'11'.repeat(20)}`
const link = makePoll(seededWallet('author'), { token, weighted: true })
const voter = fc.constantFrom('a', 'b', 'c')
const ballot = fc.record({
  voter,
  timestamp: fc.nat(2),
  choice: fc.oneof(fc.shuffledSubarray([0, 1, 2], { minLength: 1 }), fc.constantFrom([0], [1], [2], [5])),
  amount: fc.bigInt({ min: 0n, max: 9n }),
  ecdsa: fc.constantFrom(true, true, true, false),
})
const place = fc.nat(7)
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ does: fc.constantFrom('add', 'add', 'add', 'stamp', 'remove'), place }) },
  { weight: 2, arbitrary: fc.record({ does: fc.constant('power'), voter, power: fc.option(fc.bigInt(4n, 12n)) }) },
  fc.record({ does: fc.constant('verdict'), place, verdict: fc.option(fc.boolean()) }),
  fc.record({ does: fc.constantFrom('close', 'reorganise') }),
  { weight: 3, arbitrary: fc.record({ does: fc.constant('count') }) },
)

function summary({ counted, excluded }) {
  return [...counted, ...excluded].map(({ entry, why, weight }) => `${entry.id} ${why ?? weight}`).sort()
}

test('after any changes, a running count equals a count from scratch', async () => {
  let ballotsCounted = 0
  const pool = fc.array(ballot, { minLength: 8, maxLength: 8 })
  const steps = fc.array(step, { minLength: 30, maxLength: 80 })
  const property = fc.property(fc.constantFrom(...methods), pool, steps, (method, pool, steps) => {
    const poll = { ...link.poll, method }
    const running = new RunningCount(poll)
    const held = new Map()
    const chainReads = { power: new Map(), contractSignatures: new Map() }
    const closed = { key: 'closed', inTime: ({ firstStored }) => firstStored !== undefined }
    let deadline = { key: 'open', inTime: () => true }
    for (const { does, place, voter, power, verdict } of steps) {
      const id = String(place)
      if (does === 'add' && !held.has(id)) held.set(id, { id, value: { kind: 'ballot', digest: id, ...pool[place] } })
      if (does === 'stamp' && held.has(id)) held.get(id).firstStored = 1
      if ((does === 'add' || does === 'stamp') && held.has(id)) running.add([held.get(id)])
      if (does === 'remove' && held.has(id)) running.remove([held.get(id)])
      if (does === 'remove') held.delete(id)
      if (does === 'power' && !chainReads.power.get(voter)?.known) {
        chainReads.power.set(voter, power === null ? failed('Down.') : ok(power))
      }
      if (does === 'verdict') chainReads.contractSignatures.set(id, verdict === null ? failed('Down.') : ok(verdict))
      if (does === 'reorganise') chainReads.power = new Map()
      if (does === 'close') deadline = closed
      if (does !== 'count') continue

      const expected = partitionBallots(poll, held.values(), chainReads, deadline.inTime)
      const partition = running.update(chainReads, deadline)
      expect(summary(partition)).toEqual(summary(expected))
      expect(running.tally.count(partition.counted)).toEqual(count(method, 3, expected.counted))
      expect(running.tally.turnout).toBe(expected.counted.reduce((sum, { weight }) => sum + weight, 0n))
      ballotsCounted += expected.counted.length
    }
  })
  await fc.assert(property, { seed: 20, numRuns: 1000 })
  expect(ballotsCounted).toBeGreaterThan(500)
})

test('a new ballot has no other voter judged again', () => {
  const entryOf = (voter) => ({
    id: voter,
    value: { kind: 'ballot', voter, digest: voter, timestamp: 1, choice: [0], amount: 1n, ecdsa: true },
  })
  const voters = Array.from({ length: 100 }, (_, index) => `voter ${index}`)
  const chainReads = { power: new Map(voters.map((voter) => [voter, ok(1n)])), contractSignatures: new Map() }
  const judged = []
  const deadline = { key: 'open', inTime: ({ id }) => judged.push(id) > 0 }
  const running = new RunningCount(link.poll, voters.slice(1).map(entryOf))
  running.update(chainReads, deadline)
  running.add([entryOf(voters[0])])
  expect(running.update(chainReads, deadline).counted).toHaveLength(100)
  expect(judged.slice(99)).toEqual([voters[0]])
})

test('a copy of a held ballot is not verified again, and one that differs in any field is', async () => {
  const real = makeBallot(link, seededWallet(1), { amount: 5n, reason: 'Because' })
  const running = new RunningCount(link.poll)
  const shortcuts = { findCopy: (ballot) => running.findCopy(ballot) }
  const accept = async (ballot, shortcuts = {}) =>
    (await acceptMessages(link, [encodeMessage(link.id, { ballots: [ballot] })], [], shortcuts))[0][0]
  const held = await accept(real)
  running.add([held])
  expect((await accept(real, shortcuts)).value).toBe(held.value)

  const changes = {
    voter: seededWallet(2).address.toLowerCase(),
    timestamp: real.timestamp + 1,
    choice: [0, 1],
    amount: 6n,
    reason: 'Since',
    signature: makeBallot(link, seededWallet(2)).signature,
  }
  expect(Object.keys(changes).sort()).toEqual(Object.keys(real).sort())
  for (const [field, value] of Object.entries(changes)) {
    const changed = await accept({ ...real, [field]: value }, shortcuts)
    expect(changed).toEqual(await accept({ ...real, [field]: value }))
    expect(changed.value.ecdsa).toBe(false)
  }
})
