import { afterAll, beforeAll, expect, test } from 'vitest'
import { startDevnet } from '../../devnet/index.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { app, bareDevice, person, startChat } from '../testing/people.ts'
import { inboxTopic, keysTopic } from '../protocol/topic.ts'

let net, client

beforeAll(async () => {
  net = await startDevnet({ only: ['waku1', 'waku2'], retentionSeconds: 30 })
  client = startClient(net.config)
})
afterAll(async () => {
  await client.stop()
  await net.stop()
})

/** Closes the sessions, lets the outbox drain, and empties both archives. */
async function forget(...sessions) {
  await Promise.all(sessions.map((session) => session.stop()))
  await until(() => [...client.outbox.items.values()].every(({ state }) => state === 'stored'))
  for (const node of ['waku1', 'waku2']) await net.command(`wipe ${node}`)
}
const reopen = ({ who, disk }) => startChat(client, who, disk)

test('a message that Store has forgotten is sent again until it is acknowledged, and keys are published again', async () => {
  let [alice, bob] = [await startChat(client), await startChat(client)]
  await bob.accept(alice.account)
  await bob.stop()
  const id = await alice.send(bob.account, 'Do not lose me')
  await until(() => alice.chatState.dispatches.has(id))
  await forget(alice)

  bob = await reopen(bob)
  await until(() => [...bob.inboxes.values()][0].channel.history.state === 'current')
  expect(bob.texts(alice)).toEqual([])
  alice = await reopen(alice)
  await until(() => alice.chatState.conversation(bob.account).messages[0].receipt === 'delivered')
  expect(bob.texts(alice)).toEqual(['Do not lose me'])
  expect(alice.chatState.dispatches.get(id).length).toBeGreaterThan(1)
  await until(async () => (await net.archive('waku1', keysTopic(app, bob.account))).length > 0)
  await forget(alice, bob)
})

test('a revocation that Store has forgotten still reaches a contact, who passes it on', async () => {
  let [alice, bob] = [await startChat(client), await startChat(client)]
  const lost = await bareDevice(alice.who)
  for (const { persistence } of [alice, bob]) await persistence.learn([lost.binding])
  await alice.send(bob.account, 'Hello')
  await bob.accept(alice.account)
  await until(() => bob.chatState.keyring.currentKeys(alice.account).length === 2)
  await bob.stop()
  await alice.revoke(lost.key, alice.who)
  await forget(alice)
  expect(await net.archive('waku1', inboxTopic(app, bob.account))).toEqual([])
  ;[alice, bob] = [await reopen(alice), await reopen(bob)]
  await until(() => bob.chatState.keyring.find(alice.account, lost.key).revocation)
  const id = await bob.send(alice.account, 'Only to the key that stands')
  await until(() => bob.chatState.dispatches.has(id))
  expect(bob.chatState.dispatches.get(id)[0].keys).toEqual(
    [alice, bob].map(({ chatState }) => chatState.secrets[0].key),
  )
  await forget(alice, bob)

  // Alice never comes back, and Carol has only an old invite.
  const carol = await startChat(client)
  await carol.persistence.learn([lost.binding])
  carol.show(alice.account)
  bob = await reopen(bob)
  await until(() => carol.chatState.keyring.current(alice.account).length === 0)
  await forget(bob, carol)
})

test('a block that Store has forgotten still reaches a device that was closed', async () => {
  let desk = await startChat(client)
  let phone = await startChat(client, desk.who)
  const pest = person().account
  await until(() => desk.chatState.keyring.current(desk.account).length === 2)
  await phone.stop()
  const id = await desk.block(pest)
  await until(() => desk.chatState.dispatches.has(id))
  await forget(desk)
  ;[desk, phone] = [await reopen(desk), await reopen(phone)]
  await until(() => phone.chatState.status(pest) === 'blocked' && desk.chatState.dispatches.get(id).length > 1)
  expect(phone.chatState.conversation(pest).decision.id).toBe(id)
  await forget(desk, phone)
})
