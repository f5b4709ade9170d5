import { readFileSync } from 'node:fs'
import { base64urlnopad } from '@scure/base'
import { getBytes, hexlify, TypedDataEncoder, Wallet } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damaged } from '../../polls/testing/damage.ts'
import { decodeBackup } from '../../storage/backup/file.ts'
import { readPacket } from '../rules/admission.ts'
import { isSigningOnly, isValidDailyKey, signDailyKey } from '../keys/daily-key.ts'
import { isSignedByAuthor, signChange } from './change.ts'
import { streamIdOf } from './group-payload.ts'
import { cipher } from './cipher.ts'
import { decodeInvite, invitePath } from './invite.ts'
import { deviceName, safetyCode } from '../keys/safety-code.ts'
import { checkStatement, publicKeyOf, signStatement, statementData } from '../keys/key-statement.ts'
import { app, bareDevice, person } from '../testing/people.ts'
import { groupTopic, inboxTopic, keysCipherKey, keysTopic } from './topic.ts'
import { changeId, decodeKeyList, decodePacket, encodeBody, encodeKeyList, encodePacket, withNoteId } from './wire.ts'

const page = readFileSync(new URL('../../../docs/protocol-chat.md', import.meta.url), 'utf8')
const vector = JSON.parse(/```json\n(.*?)```/s.exec(page.slice(page.indexOf('## Test vector')))![1])
const alice = await bareDevice(person(new Wallet(vector.walletSecret)), vector.time)
const bytes = (base64) => new Uint8Array(Buffer.from(base64, 'base64'))

test('the vector in the protocol page is what this code makes and reads', async () => {
  const { account, recipient, time } = vector
  const key = publicKeyOf(vector.chatSecret)
  const binding = await signStatement(app, { account, key, date: time, revoked: false }, alice)
  const { domain, types, message } = statementData(app, binding)
  const note = withNoteId({ sender: account, recipient, clock: time, kind: 'text', text: vector.text, refs: [] })
  const packet = { app, sent: time, statements: [binding], notes: [note] }
  expect(vector).toMatchObject({
    account: alice.account,
    key,
    deviceName: deviceName(key),
    inboxTopic: inboxTopic(app, account),
    keysTopic: keysTopic(app, account),
    keysCipherKey: hexlify(keysCipherKey(app, account)),
    digest: TypedDataEncoder.hash(domain, types, message),
    invite: invitePath(account, [binding]),
    body: hexlify(encodeBody(note)),
    id: note.id,
    packet: hexlify(encodePacket(packet)),
    safetyCode: safetyCode(
      { account: recipient, keys: [publicKeyOf(vector.recipientSecret)] },
      { account, keys: [key] },
    ),
  })
  expect(await checkStatement(app, binding)).toBe('valid')
  const [opened] = await cipher.open([bytes(vector.payloadBase64)], vector.recipientSecret)
  expect(readPacket(opened, { app, account: recipient, timestamp: time })).toEqual({
    ...packet,
    sender: account,
    signer: key,
  })
  expect(await decodeBackup(new Blob([bytes(vector.backupBase64)]), vector.passphrase)).toEqual({
    made: time,
    records: [{ key: 'example', value: [1n, Uint8Array.of(2)], sealed: false }],
  })
})

test('a statement’s signature covers every field, and the app', async () => {
  const other = await bareDevice()
  const changes = [{ account: other.account }, { key: other.key }, { date: 1 }, { chainId: 1 }, { revoked: true }]
  for (const change of changes) expect(await checkStatement(app, { ...alice.binding, ...change })).toBe('invalid')
  expect(await checkStatement('other', alice.binding)).toBe('invalid')
  const offCurve = await signStatement(app, { ...alice.binding, key: `0x02${'00'.repeat(31)}05` }, alice)
  expect(await checkStatement(app, offCurve)).toBe('invalid')
})

test('any text comes back as it was written', async () => {
  const text = fc.string({ unit: 'binary', minLength: 1 }).filter((one) => one.trim() === one)
  const property = fc.property(text, (words) => {
    const note = alice.note(vector.recipient, words)
    expect(decodePacket(alice.packet([note])).notes).toEqual([note])
  })
  await fc.assert(property, { seed: 5, numRuns: 200 })
})

test('a reaction is an emoji, and not words', () => {
  const react = (text) => () =>
    decodePacket(alice.packet([alice.note(vector.recipient, text, { kind: 'react', refs: [vector.id] })]))
  for (const text of ['', '👍🏽', '❤️', '👩‍👩‍👧', '🇳🇿']) expect(react(text)).not.toThrow()
  for (const text of ['yes', '123', '👍 ok', '👍'.repeat(17)]) expect(react(text)).toThrow('one emoji')
})

const fuzzed = (whole) => fc.oneof(damaged(whole), damaged(whole), fc.uint8Array({ maxLength: 300 }))

test('a damaged packet is refused, or holds the very same note', async () => {
  const reader = { app, account: vector.recipient, timestamp: vector.time }
  const whole = getBytes(vector.packet)
  const property = fc.property(fuzzed(whole), (payload) => {
    const packet = readPacket({ payload, signer: vector.key }, reader)
    if (packet) expect(packet.notes).toEqual(decodePacket(whole).notes)
  })
  await fc.assert(property, { seed: 5, numRuns: 2000 })
})

test('the vector’s daily key, roster change and batch are what this code makes and reads', async () => {
  const { account, key: device, time, chatSecret, recipient } = vector
  const daily = signDailyKey(app, { account, device, key: publicKeyOf(vector.dailySecret), date: time }, chatSecret)
  const group = changeId({
    author: account,
    clock: time,
    action: 'create',
    name: 'Committee',
    subjects: [recipient],
    parents: [],
  })
  const stream = streamIdOf(vector.senderKey)
  const inGroup = { sender: account, recipient: '', group, clock: time }
  const text = withNoteId({ ...inGroup, kind: 'text', text: vector.text, refs: [], lifetime: 3600 })
  const batch = withNoteId({ ...inGroup, kind: 'batch', text: '', refs: [text.id], stream, numbers: [1] })
  expect(vector).toMatchObject({
    dailySignature: daily.signature,
    group,
    changeSignature: signChange(app, group, chatSecret),
    groupTopic: groupTopic(app, group),
    stream,
    groupTextId: text.id,
    batchId: batch.id,
  })
  expect([vector.signingOnlyDate, time].map((date) => isSigningOnly({ key: device, date }))).toEqual([true, false])
  expect(decodePacket(alice.packet([text, batch], { dailyKeys: [daily] }))).toMatchObject({
    notes: [text, batch],
    dailyKeys: [daily],
  })
})

test('a damaged group packet is refused, or holds no change or daily key that was not signed', async () => {
  const { account, key: device, secret, binding } = alice
  const daily = signDailyKey(app, { account, device, key: vector.key, date: vector.time }, secret)
  const body = {
    author: account,
    clock: vector.time,
    action: 'create',
    name: 'Committee',
    subjects: [vector.recipient],
    parents: [],
  }
  const id = changeId(body)
  const change = { ...body, id, binding, signature: signChange(app, id, secret) }
  const fields = {
    group: id,
    kind: 'stream',
    stream: streamIdOf(vector.senderKey),
    numbers: [0],
    heads: [id],
    clock: vector.time,
  }
  const contents = { sent: vector.time, dailyKeys: [daily], changes: [change], senderKey: vector.senderKey }
  const whole = alice.packet([alice.note('', '', fields)], contents)
  const read = (payload) =>
    readPacket({ payload, signer: device }, { app, account: vector.recipient, timestamp: vector.time })
  expect(read(whole)).toMatchObject({ ...contents, group: id })
  const property = fc.property(fuzzed(whole), (payload) => {
    const { changes = [], dailyKeys = [] } = read(payload) ?? {}
    for (const one of changes) if (one.id !== id) expect(isSignedByAuthor(app, one)).toBe(false)
    for (const one of dailyKeys)
      if (one.key !== daily.key || one.date !== daily.date) expect(isValidDailyKey(app, one)).toBe(false)
  })
  await fc.assert(property, { seed: 5, numRuns: 1500 })
})

test('a damaged invite is refused in words, or holds well-formed statements', async () => {
  const property = fc.property(fuzzed(encodeKeyList([alice.binding])), (list) => {
    let keys
    try {
      keys = decodeInvite(alice.account, base64urlnopad.encode(list))
    } catch (error) {
      return void expect(error.message).toMatch(/^This invite link is damaged/)
    }
    expect(decodeKeyList(encodeKeyList(keys.statements, keys.dailyKeys))).toEqual(keys)
  })
  await fc.assert(property, { seed: 5, numRuns: 1000 })
})

test('a damaged payload does not decrypt', async () => {
  const whole = bytes(vector.payloadBase64)
  const property = fc.asyncProperty(fuzzed(whole), async (payload) => {
    fc.pre(hexlify(payload) !== hexlify(whole))
    expect(await cipher.open([payload], vector.recipientSecret)).toEqual([undefined])
    expect(await cipher.openForGroup(payload, vector.senderKey)).toBeUndefined()
    expect(await cipher.unwrap([payload], getBytes(vector.keysCipherKey))).toEqual([undefined])
  })
  await fc.assert(property, { seed: 5, numRuns: 100 })
})
