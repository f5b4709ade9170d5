import { readFileSync } from 'node:fs'
import { concat, getBytes, hexlify, keccak256, sha256, toUtf8Bytes, TypedDataEncoder, Wallet } from 'ethers'
import { expect, test } from 'vitest'
import { decodeLink, encodeLink } from './link.ts'
import { openingOf, resultOf } from '../testing/evidence.ts'
import { pollTopic } from './topic.ts'
import { decodeMessage, encodeMessage } from './wire.ts'

const doc = readFileSync(new URL('../../../docs/protocol.md', import.meta.url), 'utf8')
const vector = JSON.parse(/```json\n(.*?)```/s.exec(doc)[1])
const link = decodeLink(vector.link)

/** From the documented type alone, as another client would compute it. */
function documentedDigest(name: string) {
  const fields = new RegExp(`^${name}\\((.*)\\)$`, 'm').exec(doc)[1].split(',')
  const types = { [name]: fields.map((field) => field.split(' ')).map(([type, name]) => ({ type, name })) }
  return TypedDataEncoder.hash(vector.domain, types, vector[name])
}

test('the documented types give the documented digests', () => {
  expect(['Poll', 'Ballot', 'Result'].map(documentedDigest)).toEqual([
    vector.pollId,
    vector.ballotDigest,
    vector.resultDigest,
  ])
  expect(vector.Result.ballotsHash).toBe(keccak256(keccak256(vector.ballotDigest)))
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
