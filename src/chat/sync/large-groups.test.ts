import { afterEach, expect, test } from 'vitest'
import { inboxTopic } from '../protocol/topic.ts'
import { maxSmallGroup } from '../rules/join-relay.ts'
import { membersOf } from '../rules/roster.ts'
import { absentees, app } from '../testing/people.ts'
import { minute, Simulation } from '../testing/simulation.ts'

const gatherMs = 15_000
let sim, host, group

afterEach(() => sim.stop())

async function invite(count) {
  sim = new Simulation()
  host = await sim.start()
  const guests = []
  while (guests.length < count) guests.push(await sim.start())
  const invited = [...guests.map(({ account }) => account), ...absentees(maxSmallGroup - count)]
  group = await host.session.groups.create('Assembly', invited)
  await sim.settle()
  return guests
}
async function join(...browsers) {
  for (const { session } of browsers) await session.groups.join(group)
  await sim.settle()
}
async function countPackets(work) {
  const before = sim.traffic.length
  await work()
  return sim.traffic.length - before
}
const countMembers = (browsers) => browsers.map(({ session }) => membersOf(session.chatState.roster(group)).length)

test('those who accept together cost a few packets each, also when their host then leaves', async () => {
  const guests = await invite(7)
  const packets = await countPackets(async () => {
    for (const guest of guests) await join(guest)
    await sim.wait(gatherMs)
  })
  expect(countMembers([host, ...guests])).toEqual(Array(8).fill(8))
  // The join, two packets that pass joins on, their receipts, and the host's receipt.
  expect(packets).toBeLessThanOrEqual(6 * guests.length)
  expect(await countPackets(() => sim.wait(minute, 10 * minute))).toBe(0)

  const leaving = await countPackets(() => host.session.groups.leave(group).then(() => sim.wait(0, 10 * minute)))
  expect(leaving).toBe(2 * guests.length)
  expect(countMembers(guests)).toEqual(Array(7).fill(7))
})

test('a guest whose host goes before passing the join on tells the others after a minute', async () => {
  const [ben, cat, dan] = await invite(3)
  await join(ben)
  await join(cat)
  await host.close()
  await join(dan)
  await sim.wait(minute / 2)
  expect(countMembers([ben, cat, dan])).toEqual([3, 3, 3])
  await sim.wait(minute / 2, gatherMs)
  expect(countMembers([ben, cat, dan])).toEqual([4, 4, 4])
})

test('a guest’s text reaches a member for whom the host’s packet was lost', async () => {
  const [ben, cat] = await invite(2)
  await join(ben)
  await sim.wait(gatherMs)
  sim.passes = (topic) => topic !== inboxTopic(app, ben.account)
  await join(cat)
  await host.close()
  sim.passes = () => true
  await cat.session.send(group, 'Hello')
  await sim.settle()
  expect(ben.texts(group)).toEqual(['Hello'])
})

test('a change that many members speak of is asked of only two', async () => {
  const [ben, ...others] = await invite(5)
  await join(ben, ...others)
  await sim.wait(gatherMs)
  sim.passes = (topic) => topic !== inboxTopic(app, ben.account)
  await host.session.groups.rename(group, 'Council')
  await sim.settle()
  sim.passes = () => true
  // Every receipt for the sender key names the change.
  await ben.session.send(group, 'Hello')
  await sim.settle()
  expect(ben.session.chatState.roster(group).name).toBe('Assembly')
  // Two requests, their answers, and the receipts for those.
  expect(await countPackets(() => sim.wait(gatherMs, gatherMs, gatherMs))).toBeLessThanOrEqual(6)
  expect(ben.session.chatState.roster(group).name).toBe('Council')
})
