import { getBytes, hexlify } from 'ethers'
import * as fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { signRound } from '../../devnet/beacon.ts'
import { localBeacon } from '../../devnet/config.ts'
import { damaged } from '../../polls/testing/damage.ts'
import { altered } from '../../storage/testing/altered.ts'
import { fetchRoundSignature } from './relay.ts'
import { isRoundSignature, lockKey, openLock } from './timelock.ts'

const signature = signRound(7)
afterEach(() => void vi.unstubAllGlobals())

function relayAnswers(body): Promise<string> {
  vi.stubGlobal('fetch', async () => new Response(body))
  return fetchRoundSignature('http://127.0.0.1:1', localBeacon, 7).catch(({ message }) => message)
}

/** As long as `hex`, since the wire lets no other length through. */
function sameLength(hex: string) {
  const bytes = getBytes(hex)
  const flipped = fc
    .tuple(fc.nat(bytes.length - 1), fc.nat(7))
    .map(([at, bit]) => bytes.with(at, bytes[at] ^ (1 << bit)))
  return fc.oneof(flipped, fc.uint8Array({ minLength: bytes.length, maxLength: bytes.length })).map(hexlify)
}

test('any answer of a relay gives 48 bytes, or a sentence that names the relay', async () => {
  const answer = { round: 7, signature: signature.slice(2) }
  expect(await relayAnswers(JSON.stringify(answer))).toBe(signature)
  const bodies = fc.oneof(
    altered(answer).map(({ json }) => json),
    damaged(Buffer.from(JSON.stringify(answer))),
    fc.json(),
    fc.uint8Array(),
  )
  const property = fc.asyncProperty(bodies, async (body) => {
    expect(await relayAnswers(body)).toMatch(/^(0x[0-9a-f]{96}|127\.0\.0\.1:1 gave no signature\.)$/)
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
})

test('an answer that goes on and on is not read to its end', async () => {
  let chunks = 0
  const pull = (stream) => (++chunks < 1000 ? stream.enqueue(Buffer.alloc(10_000, ' ')) : stream.close())
  expect(await relayAnswers(new ReadableStream({ pull }))).toMatch(/gave no signature/)
  expect(chunks).toBeLessThan(10)
})

test('no other bytes pass for the round’s signature', async () => {
  expect(isRoundSignature(localBeacon, 7, signature)).toBe(true)
  const property = fc.property(sameLength(signature), (other) => !isRoundSignature(localBeacon, 7, other))
  await fc.assert(property, { seed: 2, numRuns: 40 })
})

test('a damaged lock opens to nothing', async () => {
  const lock = await lockKey(localBeacon, 7, `0x${'a5'.repeat(16)}`)
  const property = fc.asyncProperty(sameLength(lock), async (other) => (await openLock(signature, other)) === undefined)
  await fc.assert(property, { seed: 3, numRuns: 30 })
})
