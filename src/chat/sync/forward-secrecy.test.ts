import 'fake-indexeddb/auto'
import { randomUUID } from 'node:crypto'
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest'
import { startDevnet } from '../../devnet/index.ts'
import { openDisk } from '../../storage/disk.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { randomSecret, signDailyKey } from '../keys/daily-key.ts'
import { publicKeyOf } from '../keys/key-statement.ts'
import { cipher } from '../protocol/cipher.ts'
import { inboxTopic, keysCipherKey, keysTopic } from '../protocol/topic.ts'
import { encodeKeyList } from '../protocol/wire.ts'
import { app, bareDevice, startChat } from '../testing/people.ts'
import { day, minute, Simulation } from '../testing/simulation.ts'
import { backupText, decryptable, diskText } from '../testing/theft.ts'

let sim
beforeEach(() => void (sim = new Simulation()))
afterEach(() => sim.stop())

const packets = (traffic) => traffic.filter(({ topic }) => !topic.includes('/keys-'))
const dailyKeysOn = async (disk) => (await diskText(disk)).match(/"secret":"\w+","daily"/g)
const announce = async ({ account }, statements, dailyKeys = []) =>
  sim.publish(
    keysTopic(app, account),
    await cipher.wrap(encodeKeyList(statements, dailyKeys), keysCipherKey(app, account)),
  )

async function friends() {
  const [alice, bob] = [await sim.start(), await sim.start()]
  await alice.session.accept(bob.account)
  await bob.session.accept(alice.account)
  await sim.settle()
  return [alice, bob]
}

test('once the keys have rotated, a device’s disk and its backups open none of the recorded traffic', async () => {
  const net = await startDevnet({ only: ['waku1', 'waku2'], retentionSeconds: 8 })
  const client = startClient(net.config)
  const traffic = []
  const send = client.outbox.send.bind(client.outbox)
  client.outbox.send = (message) => traffic.push(message) && send(message)
  const [alice, bob] = [await startChat(client), await startChat(client, undefined, openDisk(randomUUID()))]
  onTestFinished(async () => {
    await Promise.all([alice.stop(), bob.stop()])
    await client.stop()
    await net.stop()
  })

  const group = await alice.groups.create('Committee', [bob.account])
  await until(() => bob.chatState.membership(group))
  await bob.groups.join(group)
  await until(() => alice.chatState.roster(group).people.get(bob.account).status === 'member')
  for (const peer of [bob.account, group]) await alice.send(peer, 'The owl flies')
  for (const peer of [alice.account, group]) await bob.send(peer, 'At midnight')
  const texts = () => [
    ...bob.texts(alice),
    ...bob.texts({ account: group }),
    ...alice.texts(bob),
    ...alice.texts({ account: group }),
  ]
  const [earlyLoot, earlyBackups] = [[], []]
  await until(async () => earlyLoot.push(await diskText(bob.disk)) && texts().length === 8)
  earlyBackups.push(await backupText(bob.disk))
  const recorded = packets(traffic)

  // The same theft at that time would have worked.
  const exposed = await decryptable(recorded, [...new Set(earlyLoot)].join())
  for (const kind of ['/inbox-', '/group-']) expect(exposed.filter(({ topic }) => topic.includes(kind))).not.toEqual([])

  const secretsIn = (text) => text.match(/"secret":"\w+"(?!,"key")/g) ?? []
  const early = secretsIn(await diskText(bob.disk))
  await until(async () => !secretsIn(await diskText(bob.disk)).some((secret) => early.includes(secret)))
  const loot = [await diskText(bob.disk), await backupText(bob.disk), ...earlyBackups].join()
  expect(loot).toContain(bob.chatState.secrets[0].secret)
  expect(await decryptable(recorded, loot)).toEqual([])
  expect(texts()).toHaveLength(8)
})

test('a key is replaced daily, by one tab, and is deleted only when its successor is older than retention', async () => {
  const [alice, bob] = await friends()
  const tab = await sim.start(bob.who, bob.disk)
  const [first] = await dailyKeysOn(bob.disk)
  await sim.wait(day - minute)
  expect(await dailyKeysOn(bob.disk)).toHaveLength(1)
  sim.now += minute
  await Promise.all([bob, tab].map(({ session }) => session.upkeep.round()))
  await alice.session.send(bob.account, 'To the second key')
  await sim.settle()
  expect(await dailyKeysOn(bob.disk)).toHaveLength(2)
  expect([bob.texts(alice), tab.texts(alice)]).toEqual([['To the second key'], ['To the second key']])
  await sim.wait(day, day - minute)
  expect(await dailyKeysOn(bob.disk)).toContain(first)
  await sim.wait(2 * minute)
  expect(await dailyKeysOn(bob.disk)).not.toContain(first)
  expect(await backupText(bob.disk)).not.toMatch(/"secret":"\w+","daily"/)
})

test('a key is kept until the inbox has been read, and nothing is lost by a long absence', async () => {
  const [alice, bob] = await friends()
  await sim.wait(day)
  await bob.close()
  await alice.session.send(bob.account, 'While you were away')
  await sim.wait(0, 10 * day, 10 * day)
  await bob.open()
  await bob.session.upkeep.round()
  expect(await dailyKeysOn(bob.disk)).toHaveLength(3)
  await sim.settle()
  expect(await dailyKeysOn(bob.disk)).toHaveLength(2)
  expect(bob.texts(alice)).toEqual(['While you were away'])
})

test('a revoked device deletes its last key too', async () => {
  const [, bob] = await friends()
  await bob.session.revoke(bob.session.chatState.signingKey().key, bob.who)
  await sim.wait(0, 2 * day - minute)
  expect(await dailyKeysOn(bob.disk)).toHaveLength(1)
  await sim.wait(2 * minute)
  expect(await dailyKeysOn(bob.disk)).toBeNull()
})

test('a key that the disk has refused is not announced until it has been saved', async () => {
  const [alice, bob] = await friends()
  const announced = () => alice.session.chatState.keyring.dailyKeys(bob.account)
  const { get, put } = bob.disk
  const refused = new Map()
  // As a full disk does, this one holds what it refuses until the tab is closed.
  Object.assign(bob.disk, {
    put: async (key, value) => !refused.set(key, value),
    get: async (key) => refused.get(key) ?? get(key),
  })
  const first = announced()
  await sim.wait(day)
  await alice.session.send(bob.account, 'To a full disk')
  await sim.settle()
  await bob.close()
  refused.clear()
  await bob.open()
  await sim.settle()
  expect([bob.session.state, bob.texts(alice)]).toEqual(['on', ['To a full disk']])
  expect(announced()).toEqual(first)

  bob.disk.put = async (key, value) => {
    refused.delete(key)
    return put(key, value)
  }
  await sim.settle()
  expect(announced()).not.toEqual(first)
  expect(await dailyKeysOn(bob.disk)).toHaveLength(2)
})

test('a message for a deleted key draws no receipt, and is repaired by sending it again', async () => {
  const [alice, bob] = await friends()
  await alice.close()
  await sim.wait(day, day, day, minute)
  await bob.close()
  await sim.wait(3 * day)
  await alice.open()
  await alice.session.send(bob.account, 'To a key that is gone')
  await sim.settle()
  await bob.open()
  await sim.settle()
  expect(bob.texts(alice)).toEqual([])
  await sim.wait(3 * minute)
  expect(alice.session.chatState.conversation(bob.account).messages[0].receipt).toBe('delivered')
})

test('nobody encrypts to a chat key, or to an older daily key, whatever is replayed, withheld or forged', async () => {
  const [alice, bob] = await friends()
  const { keyring } = bob.session.chatState
  const { secret, key: device } = bob.session.chatState.signingKey()
  const [[binding], [old]] = [keyring.current(bob.account), keyring.dailyKeys(bob.account)]
  await sim.wait(day)
  const [latest] = keyring.dailyKeys(bob.account)
  const terms = { account: bob.account, device, key: publicKeyOf(randomSecret()) }
  const forged = signDailyKey(app, { ...terms, date: sim.now }, randomSecret())
  const farAhead = signDailyKey(app, { ...terms, date: sim.now + 100 * day }, secret)
  for (const dailyKeys of [[], [old], [forged], [farAhead]]) await announce(bob, [binding], dailyKeys)
  await alice.close()
  await alice.open()
  await alice.session.send(bob.account, 'Still safe')
  await sim.settle()
  expect(alice.session.chatState.keyring.encryptionKey(bob.account, device)).toBe(latest.key)

  // Carol has never seen a daily key of Bob's, and is shown only the binding.
  await bob.close()
  await sim.wait(3 * day)
  await announce(bob, [binding])
  const carol = await sim.start()
  await carol.session.send(bob.account, 'Held back')
  await sim.settle()
  expect(carol.session.chatState.keyring.currentKeys(bob.account)).toEqual([device])
  expect(carol.session.progress(bob.account, carol.session.chatState.conversation(bob.account).messages[0])).toBe(
    'held',
  )
  await bob.open()
  await sim.settle()
  expect([bob.texts(alice), bob.texts(carol)]).toEqual([['Still safe'], ['Held back']])
  expect(
    (
      await cipher.open(
        packets(sim.traffic).map(({ payload }) => payload),
        secret,
      )
    ).filter(Boolean),
  ).toEqual([])
})

test('a contact with no daily key can write and be written to, and the conversation says what it lacks', async () => {
  const [[alice, bob], old] = [await friends(), await bareDevice()]
  const { key } = alice.session.chatState.signingKey()
  sim.publish(inboxTopic(app, alice.account), await old.seal([old.note(alice.account, 'From before')], key))
  await sim.settle()
  await alice.session.setLifetime(old.account, 3600)
  await alice.session.send(old.account, 'An answer')
  await sim.settle()
  const opened = await cipher.open(
    packets(sim.traffic).map(({ payload }) => payload),
    old.secret,
  )
  expect(
    opened
      .filter(Boolean)
      .map(({ payload }) => new TextDecoder().decode(payload))
      .join(),
  ).toContain('An answer')
  expect(alice.texts(old)).toEqual(['From before', 'An answer'])
  expect([old, bob].map(({ account }) => alice.session.contact(account).withoutForwardSecrecy)).toEqual([
    'theirs',
    undefined,
  ])
})

test('deleting a message erases it and its edits from both disks, also when an old copy comes back', async () => {
  const [alice, bob] = await friends()
  await alice.session.send(bob.account, 'To keep')
  const id = await alice.session.send(bob.account, 'A rash word')
  await sim.settle()
  await alice.session.edit(bob.account, id, 'A rasher word')
  await sim.settle()
  const [copies, oldChunks] = [packets(sim.traffic), await bob.disk.list('log/')]
  for (const { disk } of [alice, bob]) expect(await diskText(disk)).toMatch(/rash word[^]*rasher|rasher[^]*rash word/)
  await alice.session.delete(bob.account, id)
  await sim.settle()
  for (const { topic, payload } of copies) sim.publish(topic, payload)
  await sim.settle()
  for (const browser of [alice, bob]) {
    await browser.close()
    expect(await diskText(browser.disk)).not.toContain('rash')
  }

  // As restoring an older backup would.
  for (const [key, chunk] of oldChunks) await bob.disk.put(`${key}-restored`, chunk)
  await bob.open()
  await sim.settle()
  expect(await diskText(bob.disk)).not.toContain('rash')
  expect(bob.session.chatState.conversation(alice.account).messages).toMatchObject([
    { text: 'To keep' },
    { deleted: true },
  ])
})

test('messages disappear on both sides after the chosen time, and earlier and later ones stay', async () => {
  const [alice, bob] = await friends()
  await alice.session.send(bob.account, 'Earlier')
  await alice.session.setLifetime(bob.account, 3600)
  await sim.settle()
  await bob.session.edit(alice.account, await bob.session.send(alice.account, 'Fleeting'), 'Fleeting, edited')
  await bob.session.setLifetime(alice.account, undefined)
  await bob.session.send(alice.account, 'Later')
  await sim.wait(0, 59 * minute)
  expect(alice.texts(bob)).toEqual(['Earlier', 'Fleeting, edited', 'Later'])
  await alice.close()
  await sim.wait(2 * minute)
  await alice.open()
  expect([alice.texts(bob), bob.texts(alice)]).toEqual([
    ['Earlier', 'Later'],
    ['Earlier', 'Later'],
  ])
  await sim.settle()
  for (const { disk } of [alice, bob]) expect(await diskText(disk)).not.toContain('Fleeting')
})
