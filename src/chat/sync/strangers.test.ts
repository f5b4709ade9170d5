import { afterEach, beforeEach, expect, test } from 'vitest'
import { randomSecret, signDailyKey } from '../keys/daily-key.ts'
import { publicKeyOf } from '../keys/key-statement.ts'
import { signChange } from '../protocol/change.ts'
import { inboxTopic } from '../protocol/topic.ts'
import { changeId } from '../protocol/wire.ts'
import { maxRequestNotes, maxRequests } from '../rules/admission.ts'
import { changeEvent } from '../rules/events.ts'
import { absentees, app, bareDevice } from '../testing/people.ts'
import { minute, Simulation } from '../testing/simulation.ts'

let sim, bob, stranger

beforeEach(async () => {
  sim = new Simulation()
  bob = await sim.start()
  stranger = await bareDevice()
  await sim.settle()
})
afterEach(() => sim.stop())

async function tell(notes, more = {}) {
  const [{ key }] = bob.session.chatState.keyring.dailyKeys(bob.account)
  sim.publish(inboxTopic(app, bob.account), await stranger.seal(notes, key, more))
  await sim.settle()
}

function dailyKey({ account, key: device, secret }) {
  return signDailyKey(app, { account, device, key: publicKeyOf(randomSecret()), date: sim.now }, secret)
}

/** The stranger's binding, with a device and daily keys that Bob has never seen. */
async function newKeys() {
  const other = await bareDevice(stranger)
  return { statements: [stranger.binding, other.binding], dailyKeys: [stranger, other].map(dailyKey) }
}

function change(action, parent, more = {}) {
  const place = { group: parent?.group ?? parent?.id, parents: parent ? [parent.id] : [] }
  const body = { author: stranger.account, clock: sim.now, action, name: '', subjects: [], ...place, ...more }
  const id = changeId(body)
  return { ...body, id, binding: stranger.binding, signature: signChange(app, id, stranger.secret) }
}
const invitation = (name = 'Prizes') => change('create', undefined, { name, subjects: [bob.account] })
const withdrawal = (parent) => change('remove', parent, { subjects: [bob.account] })
const sync = (group, refs = []) => stranger.note('', '', { kind: 'sync', group, refs })
const announce = (one, more = {}) => tell([sync(one.group ?? one.id)], { changes: [one], ...more })

function countKept() {
  const { chatState } = bob.session
  const ids = [...chatState.peers(), ...chatState.groups()]
  return ids.reduce((sum, id) => sum + chatState.received(id).size, chatState.events.size)
}

test.each(['waiting', 'blocked'])('a %s stranger who repeats a note adds no keys', async (status) => {
  const note = stranger.note(bob.account, 'Hello')
  await tell([note], await newKeys())
  expect(bob.session.chatState.keyring.dailyKeys(stranger.account)).toHaveLength(2)
  if (status === 'blocked') await bob.session.block(stranger.account)
  await sim.settle()
  const before = countKept()
  await tell([note], await newKeys())
  expect(countKept()).toBe(before)
})

test('a stranger’s repeat still brings the first daily key and the revocation of a key that is held', async () => {
  const { keyring } = bob.session.chatState
  const note = stranger.note(bob.account, 'Hello')
  await tell([note])
  const daily = dailyKey(stranger)
  await tell([note], { dailyKeys: [daily] })
  expect(keyring.encryptionKey(stranger.account, stranger.key)).toBe(daily.key)
  await tell([note], { statements: [stranger.binding, await stranger.revocation(sim.now - 1)] })
  expect(keyring.currentKeys(stranger.account)).toEqual([])
})

test('a stranger’s packet whose notes are refused leaves no keys', async () => {
  const { statements, dailyKeys } = await newKeys()
  const before = countKept()
  await tell([stranger.note(bob.account, 'Hello')], {
    statements: [...statements, await stranger.revocation(0)],
    dailyKeys,
  })
  expect(countKept()).toBe(before)
})

test.each(['disappear', 'lose their key'])('strangers whose texts %s still take up room', async (how) => {
  const { chatState } = bob.session
  const lifetime = how === 'disappear' ? 1 : undefined
  const revocation = await stranger.revocation(0)
  const crowd = absentees(maxRequests)
  for (const sender of crowd) {
    chatState.keyring.add({ ...stranger.binding, account: sender })
    if (!lifetime) chatState.keyring.add({ ...revocation, account: sender })
    const note = stranger.note(bob.account, 'Hi', { sender, lifetime })
    chatState.receive({ note, signer: stranger.key, seen: sim.now })
  }
  await sim.wait(minute)
  await tell([stranger.note(bob.account, 'One too many')])
  expect(bob.texts(stranger)).toEqual([])
  expect(bob.session.conversations()).toHaveLength(maxRequests)

  await bob.session.block(crowd[0])
  await tell([stranger.note(bob.account, 'Room for me')])
  expect(bob.texts(stranger)).toEqual(['Room for me'])
})

test('a text that is past a stranger’s limit does not get their other notes in', async () => {
  const { chatState } = bob.session
  for (const sender of absentees(maxRequests))
    chatState.receive({ note: stranger.note(bob.account, '', { sender, kind: 'keys' }), signer: stranger.key, seen: 0 })
  const edit = () => stranger.note(bob.account, 'Of nothing', { kind: 'edit', refs: [randomSecret()] })
  await tell([...Array.from({ length: maxRequestNotes }, edit), stranger.note(bob.account, 'Hello')])
  expect(chatState.received(stranger.account).size).toBe(0)
})

test('a stranger who repeats an invitation adds no keys', async () => {
  const creation = invitation()
  await announce(creation, await newKeys())
  expect(bob.session.chatState.keyring.dailyKeys(stranger.account)).toHaveLength(2)
  const before = countKept()
  await announce(creation, await newKeys())
  expect(countKept()).toBe(before)
})

test.each(['declined', 'withdrawn'])('a group whose invitation was %s adds nothing until the next', async (how) => {
  const creation = invitation()
  const removal = withdrawal(creation)
  await announce(creation)
  if (how === 'declined') await bob.session.groups.leave(creation.id)
  else await announce(removal)
  expect(bob.session.conversations()).toEqual([])

  const before = countKept()
  await announce(change('rename', creation, { name: 'More prizes' }))
  await tell([sync(creation.id, [randomSecret()])])
  expect(countKept()).toBe(before)

  await tell([sync(creation.id)], { changes: [removal, change('invite', removal, { subjects: [bob.account] })] })
  expect(bob.session.conversations()).toHaveLength(1)
})

test('withdrawing invitations makes room for only so many more', async () => {
  for (let index = 0; index < maxRequests; index++) {
    const creation = invitation(`Prize ${index}`)
    for (const one of [creation, withdrawal(creation)]) bob.session.chatState.add(changeEvent(one))
  }
  const creation = invitation()
  await announce(creation)
  await announce(withdrawal(creation))
  expect(bob.session.conversations().map(({ peer }) => peer)).toEqual([creation.id])
})

test('daily keys do not take an account past the number of keys that are kept', () => {
  const { keyring } = bob.session.chatState
  const daily = dailyKey(stranger)
  for (let index = 0; keyring.lacks(stranger.binding); index++) keyring.add({ ...stranger.binding, key: `${index}` })
  expect(keyring.lacksDaily(daily)).toBe(false)
})

test('a blocked admin adds no changes to a group that the user has left', async () => {
  const created = invitation()
  const { chatState, groups } = bob.session
  const rename = (name) => change('rename', created, { name, parents: chatState.roster(created.id).heads })
  await announce(created)
  await groups.join(created.id)
  await bob.session.block(stranger.account)
  await announce(rename('Shared'))
  expect(chatState.roster(created.id).name).toBe('Shared')

  await groups.leave(created.id)
  await sim.settle()
  const before = countKept()
  await announce(rename('Unwanted'))
  expect(countKept()).toBe(before)
})
