import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { day, minute, Simulation } from '../testing/simulation.ts'
import { ChatSession } from './session.ts'

let sim, ann, ben, group, annsClock

beforeEach(async () => {
  const load = vi.spyOn(ChatSession, 'load')
  sim = new Simulation()
  ;[ann, ben] = [await sim.start(), await sim.start()]
  annsClock = load.mock.calls[0][0].client.clock
  load.mockRestore()
  await ann.session.accept(ben.account)
  await ben.session.accept(ann.account)
  group = await ann.session.groups.create('Committee', [ben.account])
  await sim.settle()
  await ben.session.groups.join(group)
  await sim.settle()
})
afterEach(() => sim.stop())

/** Until a node has been asked, the client goes by the device's date. */
const setDate = (errorMs) => Object.assign(annsClock, { verified: errorMs === 0, now: () => sim.now + errorMs })

/** Sets Ann's date a year ahead in the middle of a round, at its nth write. */
function jumpAtWrite(writes) {
  const { put } = ann.disk
  ann.disk.put = (...args) => {
    if (--writes === 0) setDate(365 * day)
    return put(...args)
  }
  return () => void (ann.disk.put = put)
}

test('a sender key is not closed by a date that has jumped ahead, so a lost last text is still missed', async () => {
  sim.passes = (topic) => !topic.includes('/group-')
  await ann.session.send(group, 'Lost at first')
  await sim.settle()
  setDate(365 * day)
  await sim.settle()
  setDate(0)
  await sim.wait(day, minute)
  expect(ben.texts(group)).toEqual(['Lost at first'])
})

test.each([1, 2, 3, 4, 5])('texts arrive although the date jumps ahead at write %i of their round', async (writes) => {
  await ann.session.send(group, 'To all')
  const stopGroup = jumpAtWrite(writes)
  await sim.step()
  stopGroup()
  setDate(0)

  await ann.session.send(ben.account, 'To you')
  const stopDirect = jumpAtWrite(writes)
  sim.passes = () => false
  await sim.step()
  stopDirect()
  setDate(0)
  sim.passes = () => true

  await sim.wait(3 * minute, minute, 10 * minute, minute)
  expect([ben.texts(group), ben.texts(ann)]).toEqual([['To all'], ['To you']])
})
