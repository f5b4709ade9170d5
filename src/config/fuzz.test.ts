import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { localBeacon } from '../devnet/config.ts'
import { altered } from '../storage/testing/altered.ts'
import { parseConfig } from './parse.ts'

const [address, url] = [`0x${'ab'.repeat(20)}`, 'https://site.example/']
/** The shipped file leaves most of the optional keys out. */
const everyKey = {
  version: 1,
  appName: 'club',
  waku: {
    clusterId: 7,
    shards: 8,
    shard: 2,
    discovery: true,
    retentionSeconds: 60,
    shardPublicKey: `02${'ab'.repeat(32)}`,
  },
  chains: [
    {
      ...{ id: 1, name: 'Main', rpcs: [url], explorer: url, confirmations: 2, endorsementRoundSeconds: 60 },
      ...{ ens: address, ensResolver: address, tokens: [address], directory: address },
      admins: [{ token: address, admin: address }],
    },
  ],
  witnesses: [address],
  archives: [url],
  ipfsGateway: url,
  beacons: [{ ...localBeacon, relays: [url] }],
}
const parse = (json: string) => parseConfig(Buffer.from(json))

test('any value at any optional key is refused under that key, or gives settings that read back the same', async () => {
  expect(parse(JSON.stringify(everyKey)).witnesses).toEqual([address])
  const property = fc.property(altered(everyKey), ({ path, json }) => {
    let config
    try {
      config = parse(json)
    } catch (error) {
      const key = path.join('.').replace(/\.(\d+)/g, '[$1]')
      if (!/“waku.peers” must name/.test(error.message)) expect(error.message).toContain(`In config.json, “${key}`)
      return
    }
    expect(parse(JSON.stringify(config))).toEqual(config)
  })
  await fc.assert(property, { seed: 1, numRuns: 1500 })
})
