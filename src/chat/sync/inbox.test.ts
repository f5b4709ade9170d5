import { randomUUID } from 'node:crypto'
import { decryptAsymmetric, encryptAsymmetric, preCipher } from '@waku/message-encryption/ecies'
import { getBytes, SigningKey, toBeHex } from 'ethers'
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest'
import { startDevnet } from '../../devnet/index.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { maxNotesPerMinute, maxRequestNotes, maxRequests } from '../rules/admission.ts'
import { cipher } from '../protocol/cipher.ts'
import { signStatement } from '../keys/key-statement.ts'
import { app, bareDevice, startChat } from '../testing/people.ts'
import { inboxTopic, keysCipherKey, keysTopic } from '../protocol/topic.ts'
import { encodeKeyList } from '../protocol/wire.ts'

let net, client, bob, key, alice

beforeAll(async () => {
  net = await startDevnet({ only: ['waku1', 'waku2'] })
  client = startClient(net.config)
  await until(() => client.clock.verified)
})
beforeEach(async () => {
  bob = await startChat(client)
  key = bob.chatState.secrets[0].key
  alice = await bareDevice()
})
afterEach(() => bob.stop())
afterAll(async () => {
  await client.stop()
  await net.stop()
})

const encryptFor = (plain, to) => encryptAsymmetric(plain, getBytes(SigningKey.computePublicKey(to, false)))
const from = (device, ...texts) =>
  device.seal(
    texts.map((text) => device.note(bob.account, text)),
    key,
  )

/** Hands Bob's inbox an envelope as a node would, and resolves once it has been judged. */
async function deliver(payload, { timestamp = Date.now(), source = 'filter' } = {}) {
  const envelope = { hash: randomUUID(), topic: inboxTopic(app, bob.account), payload: await payload, timestamp }
  await bob.inboxes.get(key).channel.receive([envelope], source)
}

const forgeries = {
  'is not signed': async () => encryptFor(await preCipher(alice.packet([alice.note(bob.account, 'Forged')])), key),
  'is signed by a key that its sender never bound': async () =>
    cipher.seal(alice.packet([alice.note(bob.account, 'Forged')]), (await bareDevice()).secret, key),
  'carries a binding that another wallet signed': async () => {
    const other = await bareDevice()
    const binding = await signStatement(app, { ...other.binding, account: alice.account }, other)
    return other.seal([alice.note(bob.account, 'Forged')], key, { statements: [binding] })
  },
  'puts another’s note beside the signer’s own': async () => {
    const other = await bareDevice()
    return other.seal([other.note(bob.account, 'Mine'), alice.note(bob.account, 'Forged')], key)
  },
  'its recipient encrypted again for someone else': async () => {
    const carol = await bareDevice()
    const sealed = await alice.seal([alice.note(carol.account, 'For Carol')], carol.key)
    return encryptFor(await decryptAsymmetric(sealed, carol.secretBytes), key)
  },
  'has the id of other words': () => alice.seal([{ ...alice.note(bob.account, 'One'), text: 'Another' }], key),
  'has a clock more than 120 s ahead of its envelope': () =>
    alice.seal([alice.note(bob.account, 'Early', { clock: Date.now() + 200_000 })], key),
  'was made for another app': () => alice.seal([alice.note(bob.account, 'Elsewhere')], key, { app: 'other' }),
  'is too long': () => from(alice, 'x'.repeat(10_001)),
  'is noise': () => Uint8Array.from({ length: 369 }, (_, index) => index + 4),
}

test.each(Object.keys(forgeries))('a message that %s is dropped, and stops nothing', async (name) => {
  await deliver(forgeries[name]())
  expect(bob.chatState.peers()).toEqual([])
  expect(bob.inboxes.get(key).channel.history.dropped).toBeGreaterThan(0)
  await deliver(from(alice, '😀'.repeat(10_000)))
  expect(bob.texts(alice)).toEqual(['😀'.repeat(10_000)])
})

test('an envelope stamped in the future does not carry a clock there', async () => {
  const timestamp = Date.now() + 86_400_000
  await deliver(alice.seal([alice.note(bob.account, 'Tomorrow', { clock: timestamp })], key), { timestamp })
  expect(bob.chatState.peers()).toEqual([])
})

test('a replay adds no message and draws no receipt, but the sender’s own repeat draws one', async () => {
  const receipts = () => [...bob.chatState.written(alice.account).values()].filter(({ kind }) => kind === 'delivered')
  const note = alice.note(bob.account, 'Once')
  const sealed = await alice.seal([note], key)
  await bob.accept(alice.account)
  await deliver(sealed)
  await until(() => receipts().length === 1)

  await deliver(sealed)
  await deliver(from(alice, 'Later'))
  await until(() => receipts().length === 2)
  expect(bob.texts(alice)).toEqual(['Once', 'Later'])
  expect(receipts()[1].refs).not.toContain(note.id)

  await deliver(alice.seal([note], key, { sent: Date.now() + 1000 }))
  await until(() => receipts().length === 3)
  expect(receipts()[2].refs).toEqual([note.id])
})

test('a revoked key stays revoked when its binding is published again, and its old messages stay', async () => {
  const publish = async (...statements) =>
    client.publish(
      keysTopic(app, alice.account),
      await cipher.wrap(encodeKeyList(statements), keysCipherKey(app, alice.account)),
    )
  const current = () => bob.chatState.keyring.currentKeys(alice.account)
  bob.show(alice.account)
  await deliver(from(alice, 'Before'))
  const revokedAt = Date.now()
  await publish(await alice.revocation(revokedAt))
  await until(() => current().length === 0)

  const [redated, phone] = [
    await signStatement(app, { ...alice.binding, date: Date.now() }, alice),
    await bareDevice(alice),
  ]
  await publish(alice.binding, redated, phone.binding)
  await until(() => current().length > 0)
  expect(current()).toEqual([phone.key])

  const backdated = alice.note(bob.account, 'Backdated', { clock: revokedAt - 60_000 })
  await deliver(from(alice, 'After'))
  await deliver(alice.seal([backdated], key, { sent: revokedAt - 60_000 }), { timestamp: revokedAt - 60_000 })
  await deliver(from(alice, 'Stored in time'), { timestamp: revokedAt - 1, source: 'store' })
  expect(bob.texts(alice)).toEqual(['Before', 'Stored in time'])
})

test('a flood is capped for each sender, and pushes out nobody else', async () => {
  const [friend, timestamp] = [await bareDevice(), Date.now()]
  const many = (count, round) => Array.from({ length: count }, (_, index) => `${round}.${index}`)
  await bob.accept(friend.account)
  for (const round of [1, 2]) {
    await deliver(from(alice, ...many(40, round)), { timestamp })
    await deliver(from(friend, ...many(600, round)), { timestamp })
  }
  expect(bob.texts(alice)).toHaveLength(maxRequestNotes)
  expect(bob.texts(friend)).toHaveLength(maxNotesPerMinute)

  const [second, late, known] = [await bareDevice(), await bareDevice(), await bareDevice()]
  const crowd = (first, count, more = {}) => {
    for (let index = first; index < first + count; index++) {
      const sender = toBeHex(index, 20)
      bob.chatState.keyring.add({ ...alice.binding, account: sender })
      bob.chatState.receive({ note: alice.note(bob.account, 'Hi', { sender, ...more }), signer: alice.key, seen: 0 })
    }
  }
  crowd(1, maxRequests - 2)
  crowd(1000, maxRequests, { kind: 'keys', text: '' })
  await deliver(from(second, 'Room for me'))
  await bob.accept(known.account)
  await deliver(from(late, 'One too many'))
  await deliver(from(known, 'Always room'))
  expect([second, late, known].map(bob.texts)).toEqual([['Room for me'], [], ['Always room']])
})

test('nothing from a blocked sender is kept, and nothing goes to them', async () => {
  await deliver(from(alice, 'First'))
  const block = await bob.block(alice.account)
  await deliver(from(alice, 'Second'))
  await until(() => bob.chatState.dispatches.has(block))
  expect(bob.texts(alice)).toEqual(['First'])
  expect([...bob.chatState.dispatches.values()].flat().flatMap(({ keys }) => keys)).toEqual([])
})

test('no receipt is written while the disk refuses a message, and one is when it recovers', async () => {
  const memory = memoryDisk()
  let [full, refusals] = [true, 0]
  const put = async (name, value) => (await memory.put(name, value), !(full && name.includes('/inbox-') && ++refusals))
  await bob.stop()
  bob = await startChat(client, undefined, { ...memory, inMemory: false, put })
  key = bob.chatState.secrets[0].key
  const written = () => [...bob.chatState.written(alice.account).values()].map(({ kind }) => kind)
  await deliver(from(alice, 'Keep me'))
  const accept = await bob.accept(alice.account)
  // The sender acknowledges before it dispatches.
  await until(() => bob.chatState.dispatches.has(accept))
  await bob.markRead(alice.account)
  expect(refusals).toBeGreaterThan(0)
  expect(written()).toEqual(['accept', 'seen'])
  full = false
  await until(() => written().includes('delivered'))
})

test('a stranger is not quoted until their keys have been looked up, which exposes a stolen key', async () => {
  const honest = await bareDevice()
  const revoked = await cipher.wrap(encodeKeyList([await alice.revocation()]), keysCipherKey(app, alice.account))
  await client.publish(keysTopic(app, alice.account), revoked)
  await deliver(from(alice, 'Send me money'))
  await deliver(from(honest, 'Hello'))
  const quoted = () =>
    bob.conversations().flatMap((one) => (bob.mayQuote(one) ? one.messages.map(({ text }) => text) : []))
  expect(bob.conversations()).toHaveLength(2)
  expect(quoted()).toEqual([])

  const hide = [alice, honest].map(({ account }) => bob.show(account))
  await until(() => [alice, honest].every(({ account }) => bob.hasLookedUp(account)))
  for (const one of hide) one()
  await until(() => !bob.hasLookedUp(honest.account))
  expect(quoted()).toEqual(['Hello'])
  await deliver(from(honest, 'Since the lookup'))
  expect(quoted()).toEqual([])
})
