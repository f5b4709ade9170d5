import { getBytes } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damaged } from '../../polls/testing/damage.ts'
import { joinGroupPayload, splitGroupPayload, streamIdOf } from './group-payload.ts'

test('any payload splits into a stream’s id and the rest, with nothing lost', async () => {
  const [stream, sealed] = [streamIdOf(`0x${'a5'.repeat(32)}`), Uint8Array.of(1, 2, 3)]
  const whole = joinGroupPayload(stream, sealed)
  expect(splitGroupPayload(whole)).toEqual({ stream, sealed })
  const property = fc.property(fc.oneof(damaged(whole), fc.uint8Array()), (payload) => {
    const parts = splitGroupPayload(payload)
    expect(getBytes(parts.stream)).toHaveLength(Math.min(16, payload.length))
    expect(joinGroupPayload(parts.stream, parts.sealed)).toEqual(payload)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})
