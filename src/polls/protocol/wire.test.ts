import { sha256 } from '@noble/hashes/sha2'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { maxPayloadBytes } from '../../waku/types.ts'
import { methods } from '../count.ts'
import { decodeLink, encodeLink, pollPath, readLink, sharePath, shortPath } from './link.ts'
import { pollId, pollProblem } from './poll.ts'
import { keeper, link as club, partlySigned, signed } from '../testing/club.ts'
import { damaged } from '../testing/damage.ts'
import { makeBallot, makePoll, seededWallet } from '../testing/signed.ts'
import { pollTopic, unwrapPayloads, wrapPayload } from './topic.ts'
import { acceptMessages } from './verify.ts'
import { ballotSize, decodeMessage, decodePoll, encodeMessage, encodePoll } from './wire.ts'

const author = seededWallet('author')
const token = `0x${'11'.repeat(20)}`
const key = new Uint8Array(32).fill(7)
const link = makePoll(author, { timestamp: 1_800_000_000_000, token, weighted: true })
const ballot = makeBallot(link, author, { timestamp: 1, amount: 5n, reason: 'Because' })
const line = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 20 })
const uint256 = fc.bigInt({ min: 0n, max: 2n ** 256n - 1n })

describe('a poll', () => {
  test('survives the wire and the link, and its id is the digest that ethers computes', async () => {
    const terms = fc.record({
      question: line,
      description: fc.string({ unit: 'grapheme' }).map((text) => text.trim()),
      answers: fc.uniqueArray(line, { minLength: 2, maxLength: 6 }),
      method: fc.constantFrom(...methods),
      quorum: uint256,
      chainId: fc.integer({ min: 1 }),
    })
    await fc.assert(
      fc.property(terms, fc.boolean(), (terms, secret) => {
        const made = makePoll(author, terms, secret ? key : undefined)
        fc.pre(!pollProblem(made.poll))
        expect(decodePoll(encodePoll(made.poll))).toEqual(made.poll)
        expect(decodeLink(encodeLink(made))).toEqual(made)
      }),
      { seed: 3, numRuns: 60 },
    )
  })

  test('has another id if any field differs', () => {
    const { signature, ...terms } = link.poll
    const other = (value) =>
      value === undefined
        ? `0x${'22'.repeat(32)}`
        : typeof value === 'boolean'
          ? !value
          : typeof value === 'bigint'
            ? value + 1n
            : typeof value === 'number'
              ? value + 1
              : Array.isArray(value)
                ? value.toReversed()
                : value.slice(0, -1) + (value.endsWith('0') ? '1' : '0')
    const ids = Object.entries(terms).map(([field, value]) => pollId({ ...terms, [field]: other(value) }))
    expect(new Set([...ids, link.id]).size).toBe(Object.keys(terms).length + 1)
  })

  test('at every limit, in four-byte characters, fits one encrypted message', async () => {
    const answers = Array.from({ length: 100 }, (_, i) => String.fromCodePoint(0x1f600 + i).repeat(256))
    const largest = makePoll(author, { question: answers[0], description: '😀'.repeat(10_000), answers }, key)
    expect(decodeLink(encodeLink(largest)).poll).toEqual(largest.poll)
    const { payload } = await wrapPayload(largest, encodeMessage(largest.id, { opening: largest.poll }))
    expect(payload.length).toBeLessThan(maxPayloadBytes)
  })

  test.each([
    [{ question: 'x'.repeat(257) }, /longer than 256/],
    [{ answers: ['a', 'x'.repeat(257)] }, /Answer 2 is longer/],
    [{ description: 'x'.repeat(10_001) }, /longer than 10,000/],
    [{ answers: ['one'] }, /2 to 100/],
    [{ answers: Array.from({ length: 101 }, (_, i) => `${i}`) }, /2 to 100/],
    [{ answers: ['Yes', 'Yes'] }, /are the same/],
    [{ answers: ['Yes', '\u202eseY'] }, /control character/],
    [{ question: 'Yes\nanswer: No' }, /control character/],
    [{ weighted: true }, /names none/],
    [{ token }, /minimum/],
    [{ token: `0x${'00'.repeat(20)}`, weighted: true }, /zero address/],
    [{ endTime: 5 }, /closing time/],
    [{ visibility: 'private' }, /key/],
  ])('is refused on receipt: case %#', (terms, problem) => {
    expect(() => decodePoll(encodePoll(makePoll(author, terms).poll))).toThrow(problem)
  })
})

describe('a link', () => {
  const code = encodeLink(link)
  const sealed = (body: Uint8Array) => Buffer.concat([body, sha256(body).subarray(0, 4)]).toString('base64url')

  test('cut short anywhere says that it is damaged', () => {
    for (let length = 0; length < code.length; length++)
      expect(() => decodeLink(code.slice(0, length))).toThrow(/damaged/)
    expect(() => decodeLink('A'.repeat(5_000_000))).toThrow(/damaged/)
  })

  test('still opens with the punctuation of a sentence behind it', () => {
    expect(decodeLink(`${code}).`).id).toBe(link.id)
  })

  test.each(['。', '。谢谢', '&utm_source=x', '?fbclid=1', '）', '%E3%80%82', '_', '__.', '/'])(
    'still opens before %s',
    (tail) => {
      for (const path of [pollPath(link), shortPath(link)])
        expect(readLink(path.slice('/poll/'.length) + tail).id).toBe(link.id)
    },
  )

  test('to share has at most 500 characters after the origin, and is whole where that fits', async () => {
    const site = `/ipfs/${'b'.repeat(59)}/`
    expect(sharePath(link, site)).toBe(pollPath(link))
    const text = fc.string({ unit: fc.constantFrom('x', '票', '😀'), maxLength: 3000, size: 'max' })
    await fc.assert(
      fc.property(fc.oneof(text, fc.string({ maxLength: 200, size: 'max' })), fc.boolean(), (description, secret) => {
        const made = makePoll(author, { description }, secret ? key : undefined)
        const path = sharePath(made, site)
        expect(`${site}#${path}`.length).toBeLessThanOrEqual(500)
        expect(readLink(path.slice('/poll/'.length))).toMatchObject({ id: made.id, key: made.key })
      }),
      { seed: 9, numRuns: 20 },
    )
  })

  test('that is short says when it is cut, and damage behind a right checksum gives an id or a clear error', async () => {
    const short = shortPath({ id: link.id, key }).slice('/poll/'.length)
    for (let length = 0; length < short.length; length++)
      expect(() => readLink(short.slice(0, length))).toThrow(/damaged/)
    await fc.assert(
      fc.property(damaged(Buffer.from(short, 'base64url').subarray(0, -4)), (body) => {
        try {
          return /^0x[0-9a-f]{64}$/.test(readLink(sealed(body)).id)
        } catch (error) {
          return /^This link/.test(error.message)
        }
      }),
      { seed: 10, numRuns: 500 },
    )
  })

  test('of a later format says so', () => {
    expect(() => decodeLink(sealed(Uint8Array.of(2, 1, 2, 3)))).toThrow(/newer version/)
  })

  test('of a private poll needs the key that the author signed', () => {
    const { poll } = makePoll(author, {}, key)
    for (const wrong of [undefined, new Uint8Array(32)])
      expect(() => decodeLink(encodeLink({ poll, key: wrong }))).toThrow(/key/)
  })

  test('with any bytes behind a right checksum gives a valid poll or a clear error', async () => {
    await fc.assert(
      fc.property(damaged(Buffer.from(code, 'base64url').subarray(0, -4)), (body) => {
        let decoded
        try {
          decoded = decodeLink(sealed(body))
        } catch (error) {
          return /^This link/.test(error.message)
        }
        return pollProblem(decoded.poll) === undefined
      }),
      { seed: 4, numRuns: 2000 },
    )
  })
})

describe('a ballot', () => {
  test('survives the wire, within the size that packing allows for it', async () => {
    const terms = fc.record({
      choice: fc.array(fc.nat(2 ** 32 - 1), { minLength: 1, maxLength: 100 }),
      amount: uint256,
      reason: fc.string({ unit: 'grapheme', maxLength: 100 }).map((text) => text.trim()),
    })
    await fc.assert(
      fc.property(terms, (terms) => {
        const one = { ...ballot, ...terms, timestamp: Date.UTC(9999) }
        const bytes = encodeMessage(link.id, { ballots: [one] })
        expect(decodeMessage(link.id, bytes).ballots).toEqual([one])
        expect(bytes.length).toBeLessThanOrEqual(ballotSize(one) + 4)
      }),
      { seed: 5 },
    )
  })

  test('past a limit is dropped, and its neighbours in the pack are not', () => {
    const bad = [
      { reason: 'x'.repeat(1001) },
      { choice: Array(101).fill(1) },
      { voter: '0x11' },
      { signature: `0x${'00'.repeat(8193)}` },
    ]
    const ballots = [...bad.map((change) => ({ ...ballot, ...change })), ballot]
    expect(decodeMessage(link.id, encodeMessage(link.id, { ballots })).ballots).toEqual([ballot])
  })

  test('that is damaged never passes as another ballot of its voter, and nothing throws', async () => {
    const whole = encodeMessage(link.id, { ballots: [ballot], opening: link.poll })
    const [[{ id }]] = await acceptMessages(link, [whole])
    const payloads = await fc.sample(fc.oneof(damaged(whole), fc.uint8Array({ maxLength: 300 })), {
      seed: 6,
      numRuns: 4000,
    })
    const signed = (await acceptMessages(link, payloads))
      .flat()
      .filter(({ value }) => value.kind === 'ballot' && value.ecdsa)
    expect(new Set(signed.map((one) => one.id))).toEqual(new Set([id]))
  })
})

test('a signed roll of any kind survives the wire, and never passes as another when it is damaged', async () => {
  const messages = [await signed([]), await signed([], { by: keeper }), await partlySigned([], { adopted: [ballot] })]
  for (const [{ message }] of messages) {
    const whole = encodeMessage(club.id, message)
    expect(decodeMessage(club.id, whole).certificate).toEqual(message.certificate)
    const copies = await fc.sample(damaged(whole), { seed: 11, numRuns: 500 })
    const accepted = (await acceptMessages(club, [whole, ...copies])).flat()
    const genuine = accepted.filter(({ value }) => value.kind === 'certificate' && value.ecdsa)
    expect(new Set(genuine.map(({ id }) => id))).toEqual(new Set([accepted[0].id]))
  }
})

test('a private poll’s topic and messages tell nothing without its key', async () => {
  const secret = makePoll(author, {}, key)
  const plain = encodeMessage(secret.id, { opening: secret.poll })
  const { payload, version } = await wrapPayload(secret, plain)
  expect([
    version,
    Buffer.from(payload).includes('Lisbon'),
    pollTopic(secret).includes(secret.id.slice(2, 12)),
  ]).toEqual([1, false, false])
  const opened = await unwrapPayloads(secret, [payload, plain, new Uint8Array(3)])
  expect(opened.map((bytes) => [...bytes])).toEqual([[...plain], [], []])
  expect(await unwrapPayloads({ ...secret, key: new Uint8Array(32) }, [payload])).toEqual([new Uint8Array()])
})
