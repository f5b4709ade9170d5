import { getBytes, hexlify } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damaged } from '../testing/damage.ts'
import { version2Example } from '../testing/version2.ts'
import { closeBox, openBox } from './ballot-box.ts'
import { digestPrefix, readKeyPage, writeKeyPages } from './ballot-keys.ts'
import { pollId, pollProblem } from './poll.ts'
import { unwrapPayloads, wrapPayload } from './topic.ts'
import { verifyMessages, verifyPolls } from './verify.ts'
import { decodeMessage, decodePoll, encodeMessage, encodePoll } from './wire.ts'

const { link, ballot, key, withdrawal, beaconSignature } = await version2Example()

/** A changed bit leaves the framing whole, so it reaches the checks of each field. */
function fuzzed(bytes: Uint8Array) {
  const flipped = fc
    .tuple(fc.nat(bytes.length - 1), fc.nat(7))
    .map(([at, bit]) => bytes.with(at, bytes[at] ^ (1 << bit)))
  return fc.oneof(fc.noBias(flipped), fc.noBias(flipped), damaged(bytes), fc.uint8Array())
}

test('a damaged poll of version 2 is refused, or is valid, and has its id only if it is the same', async () => {
  const whole = encodePoll(link.poll)
  expect(pollId(decodePoll(whole))).toBe(link.id)
  const unsigned = (poll) => encodePoll({ ...poll, signature: '0x' })
  const property = fc.asyncProperty(fuzzed(whole), async (bytes) => {
    let poll
    try {
      poll = decodePoll(bytes)
    } catch {
      return
    }
    expect(pollProblem(poll)).toBeUndefined()
    expect(decodePoll(encodePoll(poll))).toEqual(poll)
    const [check] = await verifyPolls([poll])
    expect(check.digest).toBe(pollId(poll))
    if (check.digest === link.id) expect(unsigned(poll)).toEqual(unsigned(link.poll))
  })
  await fc.assert(property, { seed: 1, numRuns: 800 })
})

test('a damaged message of a sealed poll never throws, and holds no other signed ballot or withdrawal', async () => {
  const [ballotKeys] = writeKeyPages([{ digest: link.id, key }])
  const whole = encodeMessage(link.id, { ballots: [ballot], text: link.poll, withdrawal, beaconSignature, ballotKeys })
  const read = async (bytes) =>
    (await verifyMessages(link, [decodeMessage(link.id, bytes)]))[0].map(({ value }) => value)
  const signedIn = (values) => values.filter(({ ecdsa }) => ecdsa).map(({ signature, ...signed }) => signed)
  const genuine = signedIn(await read(whole))
  expect(genuine).toHaveLength(2)
  const property = fc.asyncProperty(fuzzed(whole), async (bytes) => {
    const values = await read(bytes)
    for (const signed of signedIn(values)) expect(genuine).toContainEqual(signed)
    for (const { page } of values.filter(({ kind }) => kind === 'keys')) {
      expect(readKeyPage(page)).toHaveLength(getBytes(page).length / 24)
    }
  })
  await fc.assert(property, { seed: 2, numRuns: 600 })
})

test.each([
  ['single', [1]],
  ['ranked', [2, 0]],
  ['split', [70_000, 0, 1]],
])('whatever a voter puts in a box of a %s poll, it opens to the signed vote or to nothing', async (method, choice) => {
  const subject = { id: link.id, poll: { ...link.poll, method, seal: { ...link.poll.seal, reasonBytes: 6 } } }
  const vote = { choice, reason: 'Été' }
  const sealed = closeBox(subject, { ...ballot, ...vote }, key)
  const open = (box) => openBox(subject, { ...ballot, sealed: { ...sealed, box: hexlify(box) } }, key)
  const whole = getBytes(sealed.box)
  expect(open(whole)).toEqual(vote)
  // The cipher is a stream, so a change to the box is the same change to what it holds.
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 30 })
  const property = fc.property(changes, (masks) => {
    const box = masks.reduce((bytes, [at, mask]) => bytes.with(at, bytes[at] ^ mask), whole)
    expect([undefined, vote]).toContainEqual(open(box))
  })
  await fc.assert(property, { seed: 3, numRuns: 300 })
})

test('any keys come back from their pages, and any bytes give only whole keys', async () => {
  const hex = (length: number) => fc.uint8Array({ minLength: length, maxLength: length }).map(hexlify)
  const keyed = fc.array(fc.record({ digest: hex(32), key: hex(16) }))
  const property = fc.property(keyed, fc.uint8Array({ maxLength: 100, size: 'max' }), (ballots, noise) => {
    const read = writeKeyPages(ballots).flatMap(readKeyPage)
    expect(read).toHaveLength(ballots.length)
    for (const { digest, key } of ballots) expect(read).toContainEqual({ prefix: digestPrefix(digest), key })
    for (const { prefix, key } of readKeyPage(hexlify(noise))) expect(prefix + key).toMatch(/^\w{16}0x\w{32}$/)
  })
  await fc.assert(property, { seed: 4, numRuns: 100 })
})

test('a damaged payload of a private poll or board opens to nothing', async () => {
  const [ref, plain] = [{ id: link.id, key: new Uint8Array(32).fill(7) }, Uint8Array.of(1, 2, 3)]
  const { payload } = await wrapPayload(ref, plain)
  const property = fc.asyncProperty(fuzzed(payload), async (bytes) => {
    fc.pre(hexlify(bytes) !== hexlify(payload))
    expect((await unwrapPayloads(ref, [bytes, payload])).map(hexlify)).toEqual(['0x', hexlify(plain)])
  })
  await fc.assert(property, { seed: 5, numRuns: 200 })
})
