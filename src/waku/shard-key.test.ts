import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { isSignedByMember, localShardKey, localShardPublicKey } from '../devnet/waku/protection.ts'
import { parseShardKey, signForShard } from './shard-key.ts'

test('a key is taken as people paste it, and must belong to the site’s public key', () => {
  const pasted = ` 0X${localShardKey.toUpperCase().replace(/.{16}/g, '$& ')}\n`
  expect(parseShardKey(pasted, localShardPublicKey)).toBe(localShardKey)
  expect(() => parseShardKey('11'.repeat(32), localShardPublicKey)).toThrow('not the members’ key of this network')
})

test('anything else is refused, and is never repeated in the error', async () => {
  const wrong = fc.constantFrom('00'.repeat(32), 'ff'.repeat(32), localShardKey.slice(1), localShardPublicKey)
  const property = fc.property(fc.oneof(wrong, fc.string({ unit: 'binary' })), (text) => {
    expect(() => parseShardKey(text)).toThrow(/^That is not a members’ key, which has 64 hex digits\. [\w ’]+\.$/)
  })
  await fc.assert(property, { seed: 6 })
})

test('the signature covers the shard, the topic, the payload and the stamp', () => {
  const now = 1_800_000_000_000
  const shard = '/waku/2/rs/42/0'
  const message = { contentTopic: '/a/1/b/proto', payload: Uint8Array.of(1), timestamp: BigInt(now) * 1_000_000n }
  const signed = { ...message, meta: signForShard(localShardKey, shard, message) }
  expect(isSignedByMember(shard, signed, now)).toBe(true)
  const changes = [
    { contentTopic: '/a/1/c/proto' },
    { payload: Uint8Array.of(2) },
    { timestamp: signed.timestamp + 1n },
  ]
  for (const change of changes) expect(isSignedByMember(shard, { ...signed, ...change }, now)).toBe(false)
  expect(isSignedByMember('/waku/2/rs/42/1', signed, now)).toBe(false)
  expect(isSignedByMember(shard, signed, now + 300_000)).toBe(false)
})
