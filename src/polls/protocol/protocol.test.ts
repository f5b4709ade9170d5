import { readFileSync } from 'node:fs'
import { concat, getBytes, hexlify, keccak256, sha256, toUtf8Bytes, TypedDataEncoder, Wallet } from 'ethers'
import { expect, test } from 'vitest'
import { decodeLink, encodeLink, shortPath } from './link.ts'
import { openingOf, resultOf } from '../testing/evidence.ts'
import { certificateData } from './certificate.ts'
import { hashTypedData } from '../../chain/signatures/typed-data.ts'
import { pollTopic } from './topic.ts'
import { decodeMessage, encodeMessage } from './wire.ts'

const doc = readFileSync(new URL('../../../docs/protocol.md', import.meta.url), 'utf8')
const vector = JSON.parse(/```json\n(.*?)```/s.exec(doc)[1])
const link = decodeLink(vector.link)

/** From the documented type alone, as another client would compute it. */
function documentedDigest(name: string, message = vector[name]) {
  const fields = new RegExp(`^${name}\\((.*)\\)$`, 'm').exec(doc)[1].split(',')
  const types = { [name]: fields.map((field) => field.split(' ')).map(([type, name]) => ({ type, name })) }
  return TypedDataEncoder.hash(vector.domain, types, message)
}

test('the documented types give the documented digests', () => {
  expect(['Poll', 'Ballot', 'Result'].map((name) => documentedDigest(name))).toEqual([
    vector.pollId,
    vector.ballotDigest,
    vector.resultDigest,
  ])
  expect(vector.Result.ballotsHash).toBe(keccak256(keccak256(vector.ballotDigest)))
})

test.each([
  ['PartialResult', { adopted: 1 }, { partial: { adopted: 1 } }, vector.partialDigest],
  ['Witness', { witness: vector.Poll.owner }, { witness: vector.Poll.owner }, vector.witnessDigest],
])('the documented %s is the one that the code signs', (name, fields, kind, digest) => {
  const terms = { ...vector.Result, pageHashes: [keccak256(vector.ballotDigest)], ...kind }
  expect(documentedDigest(name, { ...vector.Result, ...fields })).toBe(digest)
  expect(hashTypedData(certificateData(link.poll, link.id, terms))).toBe(digest)
})

test('the short link is the documented bytes', () => {
  const body = concat(['0x81', vector.pollId])
  const bytes = concat([body, sha256(body).slice(0, 10)])
  expect(Buffer.from(getBytes(bytes)).toString('base64url')).toBe(vector.shortLink)
  expect(shortPath(link)).toBe(`/poll/${vector.shortLink}`)
})

test('the link holds the documented poll, and names its topics', () => {
  expect([link.id, pollTopic(link), encodeLink(link)]).toEqual([vector.pollId, vector.topic, vector.link])
  expect(link.poll.signature).toBe(new Wallet(vector.privateKey).signingKey.sign(vector.pollId).serialized)
  expect(pollTopic({ ...link, key: getBytes(vector.key) })).toBe(vector.topicOfKey)
  expect(vector.topicOfKey).toContain(sha256(concat([toUtf8Bytes('hustings poll topic'), vector.key])).slice(2))
})

test('the documented messages make a certified result, and encode back to the same bytes', async () => {
  const messages = [vector.ballotMessage, vector.certificateMessage]
  const arrivals = messages.map((hex) => ({ message: getBytes(hex), at: link.poll.endTime }))
  const power = new Map([[vector.Ballot.voter, { known: true, value: 1000n }]])
  const result = await resultOf(link, [openingOf(link), ...arrivals], { power })
  expect(result).toMatchObject({ phase: 'certified', doubts: [], tally: { scores: [0n, 1000n] } })
  expect([result.counted[0].entry.id, result.record.pages[0].value.digest]).toEqual([
    vector.ballotDigest,
    vector.resultDigest,
  ])
  expect(messages.map((hex) => hexlify(encodeMessage(link.id, decodeMessage(link.id, getBytes(hex)))))).toEqual(
    messages,
  )
})
