import 'fake-indexeddb/auto'
import { randomUUID } from 'node:crypto'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { startDevnet } from '../../devnet/index.ts'
import { recordKinds } from '../../app/records.ts'
import { collectRecords, restoreRecords } from '../../storage/backup/records.ts'
import { openDisk } from '../../storage/disk.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { invitePath } from '../protocol/invite.ts'
import { app, person, startChat } from '../testing/people.ts'
import { inboxTopic, keysTopic } from '../protocol/topic.ts'
import { ChatSession } from './session.ts'

let net, client
const running = []

beforeAll(async () => {
  net = await startDevnet({ only: ['waku1', 'waku2'] })
  client = startClient(net.config)
})
afterEach(() => Promise.all(running.splice(0).map((session) => session.stop())))
afterAll(async () => {
  await client.stop()
  await net.stop()
})

async function start(who?, disk?, through = client) {
  const session = await startChat(through, who, disk)
  running.push(session)
  return session
}
const last = (session, peer) => session.chatState.conversation(peer.account).messages.at(-1)
const progress = (session, peer) => session.progress(peer.account, last(session, peer))

/** Every way in which these could be spelt in bytes. */
const spellings = (secrets) =>
  secrets.flatMap((secret) =>
    secret.startsWith('0x')
      ? [Buffer.from(secret.slice(2), 'hex'), Buffer.from(secret.slice(2)), Buffer.from(secret.slice(2).toUpperCase())]
      : [Buffer.from(secret), Buffer.from(secret, 'utf16le')],
  )
const leaves = (value) =>
  value instanceof Uint8Array || typeof value === 'string'
    ? [Buffer.from(value)]
    : Object.entries(value ?? {}).flatMap(([name, field]) => [Buffer.from(name), ...leaves(field)])
const found = (value, secrets) => spellings(secrets).filter((one) => leaves(value).some((leaf) => leaf.includes(one)))

test('a message is held, stored, delivered and read, and leaves nothing readable on the network or the disk', async () => {
  const disk = openDisk(randomUUID())
  const own = startClient(net.config, disk)
  const [alice, bobWallet] = [await start(person(), disk, own), person()]
  await alice.send(bobWallet.account, 'The owl flies at midnight')
  await alice.persistence.mark(`draft/${bobWallet.account}`, 'An unfinished thought')
  await until(() => progress(alice, bobWallet) === 'held')

  const bob = await start(bobWallet)
  await until(() => bob.texts(alice).length === 1 && progress(alice, bob) === 'stored')
  await bob.markRead(alice.account)
  expect(bob.chatState.conversation(alice.account).status).toBe('request')
  expect(bob.chatState.written(alice.account).size).toBe(0)

  await bob.accept(alice.account)
  await until(() => progress(alice, bob) === 'delivered')
  await bob.markRead(alice.account)
  await until(() => progress(alice, bob) === 'read')
  await bob.send(alice.account, 'And lands at dawn')
  await until(() => progress(bob, alice) === 'delivered')
  expect(alice.safetyCode(bob.account)).toBe(bob.safetyCode(alice.account))

  // With the node gone, the next messages stay in the outbox, where the search below sees them.
  own.outbox.stop()
  await alice.send(bob.account, 'Still in the outbox')
  await until(() => alice.chatState.dispatches.has(last(alice, bob).id))
  await alice.stop()
  await own.stop()

  const secrets = [alice, bob].flatMap(({ account, chatState }) => [
    account,
    chatState.secrets[0].secret,
    chatState.secrets[0].key,
  ])
  secrets.push('The owl flies', 'lands at dawn', 'unfinished thought', 'Still in the outbox')
  const [traffic, records] = [await net.archive('waku1'), await disk.list('')]
  expect(traffic.map(({ contentTopic }) => contentTopic)).toEqual(
    expect.arrayContaining([inboxTopic(app, bob.account), keysTopic(app, alice.account)]),
  )
  expect(records.map(([key]) => key.split('/')[0])).toEqual(expect.arrayContaining(['log', 'outbox', 'chat']))
  expect(found([traffic, records], secrets)).toEqual([])
  expect(found([...alice.chatState.events.values()], secrets)).not.toEqual([])
  expect(records.find(([key]) => key.startsWith('vault/'))[1].extractable).toBe(false)

  const again = await start(alice.who, disk)
  expect(again.texts(bob)).toEqual(['The owl flies at midnight', 'And lands at dawn', 'Still in the outbox'])
  expect(again.persistence.marks[`draft/${bob.account}`]).toBe('An unfinished thought')
  expect((await start(person(), disk)).conversations()).toEqual([])
})

test('with read receipts off, only the reader’s own devices learn that a message was read', async () => {
  const [alice, bob] = [await start(), await start()]
  const phone = await start(bob.who)
  await bob.persistence.mark('readReceipts', 'off')
  await bob.accept(alice.account)
  await until(() => phone.chatState.conversation(alice.account).status === 'accepted')
  await alice.send(bob.account, 'Hello')
  await until(() => bob.texts(alice).length === 1 && phone.texts(alice).length === 1)
  await bob.markRead(alice.account)
  await until(() => phone.chatState.conversation(alice.account).unread.length === 0)
  await bob.send(alice.account, 'Hi')
  await until(() => alice.texts(bob).length === 2 && phone.texts(alice).length === 2)
  await until(() => alice.chatState.conversation(bob.account).messages[0].receipt)
  expect(alice.chatState.conversation(bob.account).messages[0].receipt).toBe('delivered')
})

test('two tabs show the same, and send each note once', async () => {
  const [first, bob] = [await start(), await start()]
  const second = await start(first.who, first.disk)
  await bob.accept(first.account)
  for (const index of [0, 1, 2, 3, 4, 5]) await [first, second][index % 2].send(bob.account, `Number ${index}`)
  await bob.send(first.account, 'Answer')
  await until(() => [first, second].every((tab) => tab.texts(bob).length === 7) && bob.texts(first).length === 7)
  await until(() => bob.chatState.conversation(first.account).acknowledged.size > 0)
  expect(first.texts(bob)).toEqual(bob.texts(first))
  expect(second.texts(bob)).toEqual(bob.texts(first))
  const { chatState } = await start(first.who, first.disk)
  expect([...chatState.written(bob.account).values()].filter(({ kind }) => kind === 'delivered')).toHaveLength(1)
  expect(new Set([...chatState.dispatches.values()].map(({ length }) => length))).toEqual(new Set([1]))
})

test('an invite gives the keys, and a damaged or borrowed one gives none', async () => {
  const [alice, bob, carol] = [await start(), await start(), person()]
  const code = invitePath(alice.account, alice.chatState.ownStatements()).split('=')[1]
  const forged = invitePath(carol.account, [{ ...alice.chatState.ownStatements()[0], account: carol.account }]).split(
    '=',
  )[1]
  await expect(bob.takeInvite(alice.account, code.slice(0, -9))).rejects.toThrow('damaged')
  await expect(bob.takeInvite(carol.account, code)).rejects.toThrow('damaged')
  await expect(bob.takeInvite(carol.account, forged)).rejects.toThrow('damaged')
  expect(bob.chatState.keyring.current(carol.account)).toEqual([])
  await bob.takeInvite(alice.account, code)
  expect(bob.chatState.keyring.currentKeys(alice.account)).toEqual([alice.chatState.secrets[0].key])
})

test.each([-1, 1])('a message written offline with the date %i day off arrives, and comes last', async (days) => {
  const own = startClient(net.config)
  const [alice, bob] = [await start(person(), undefined, own), await start()]
  await bob.send(alice.account, 'First')
  await until(() => alice.texts(bob).length === 1)
  Object.assign(own.clock, { offset: days * 86_400_000 })
  const sending = [alice.send(bob.account, 'Second'), alice.send(bob.account, 'Third')]
  Object.assign(own.clock, { offset: 0 })
  await Promise.all(sending)
  await until(() => bob.texts(alice).length === 3)
  expect(bob.texts(alice)).toEqual(['First', 'Second', 'Third'])
  expect(alice.texts(bob)).toEqual(['First', 'Second', 'Third'])
  await alice.stop()
  await own.stop()
})

test('a restored browser keeps the history, becomes a new device, and hears of blocks, while a lone one tells nobody', async () => {
  const [first, bob, disk] = [await start(), await start(), openDisk(randomUUID())]
  const [early, one, other] = [person().account, person().account, person().account]
  const alone = await first.block(early)
  await until(() => first.chatState.dispatches.has(alone))
  expect(first.chatState.dispatches.get(alone)[0].keys).toEqual([])
  await first.accept(bob.account)
  await bob.send(first.account, 'Before the backup')
  await until(() => last(bob, first).receipt)

  const records = await collectRecords({ disk: first.disk, secretDisk: first.disk }, recordKinds)
  await restoreRecords(records, { disk, secretDisk: disk }, recordKinds)
  const restored = await ChatSession.open({ client, disk, account: first.account })
  expect(restored.state).toBe('restored')
  await expect(restored.send(bob.account, 'With the old key')).rejects.toThrow('Turn chat on')
  await restored.stop()

  const second = await start(first.who, disk)
  expect(second.texts(bob)).toEqual(['Before the backup'])
  await Promise.all([first.block(one), second.block(other)])
  await until(() => second.chatState.status(one) === 'blocked' && first.chatState.status(other) === 'blocked')
  expect(second.chatState.keyring.currentKeys(first.account)).toHaveLength(2)
  expect(second.devices().filter(({ here }) => here)).toHaveLength(1)
  await bob.send(first.account, 'To both')
  await until(() => [first, second].every((browser) => browser.texts(bob).length === 2))
  expect(first.state).toBe('on')
})
