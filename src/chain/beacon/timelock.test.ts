import { readFileSync } from 'node:fs'
import { MAINNET_CHAIN_INFO } from 'tlock-js/drand/defaults.js'
import { expect, test } from 'vitest'
import { findBeacon, firstRoundFrom, roundTime } from './beacon.ts'
import { isRoundSignature, lockKey, openLock } from './timelock.ts'

const [quicknet] = JSON.parse(readFileSync(new URL('../../../public/config.json', import.meta.url), 'utf8')).beacons
/** What quicknet published for round 1000. */
const signature = '0xb44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b19576350f93447cb1125e342b73a8dd2bacbe47e4b6b63ed5e39'
const key = `0x${'a5'.repeat(16)}`

test('the shipped beacon is quicknet, and no beacon that differs in one part passes for it', () => {
  const { hash, public_key, genesis_time, period } = MAINNET_CHAIN_INFO
  const real = { hash: `0x${hash}`, publicKey: `0x${public_key}`, genesisTime: genesis_time, period }
  expect(findBeacon([quicknet], real)).toBe(quicknet)
  for (const change of [{ genesisTime: 2e9 }, { period: 30 }, { publicKey: '0x' }]) {
    expect(findBeacon([quicknet], { ...real, ...change })).toBeUndefined()
  }
  const due = roundTime(quicknet, 1000)
  expect([due, firstRoundFrom(quicknet, due), firstRoundFrom(quicknet, due + 1)]).toEqual([1692806364000, 1000, 1001])
})

test('a real quicknet signature opens a lock of its round, and no other', async () => {
  expect([1000, 1001].map((round) => isRoundSignature(quicknet, round, signature))).toEqual([true, false])
  expect(await openLock(signature, await lockKey(quicknet, 1000, key))).toBe(key)
  expect(await openLock(signature, await lockKey(quicknet, 1001, key))).toBeUndefined()
  for (const byte of ['00', 'c0', 'ff']) expect(await openLock(signature, `0x${byte.repeat(128)}`)).toBeUndefined()
})
