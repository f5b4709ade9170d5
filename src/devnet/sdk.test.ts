import { createLightNode, Protocols } from '@waku/sdk'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startDevnet } from './index.ts'

let devnet
const clients = []

beforeAll(async () => {
  devnet = await startDevnet({ only: ['waku1', 'waku2'] })
})
afterAll(async () => {
  await Promise.all(clients.map((client) => client.stop()))
  await devnet.stop()
})

async function connect(peer) {
  const client = await createLightNode({
    defaultBootstrap: false,
    discovery: { dns: false, peerExchange: false, peerCache: false },
    networkConfig: { clusterId: 42, numShardsInCluster: 1 },
    libp2p: { filterMultiaddrs: false, hideWebSocketInfo: true },
  })
  clients.push(client)
  await client.dial(peer)
  await client.waitForPeers([Protocols.LightPush, Protocols.Filter, Protocols.Store])
  return client
}

test('the plain SDK publishes on one node, and receives and pages on the other', async () => {
  const [sender, reader] = await Promise.all(devnet.config.waku.peers.map(connect))
  const contentTopic = '/test/1/sdk/proto'
  const decoder = reader.createDecoder({ contentTopic })
  const received = []
  expect(await reader.filter.subscribe(decoder, (message) => void received.push(message.payload[0]))).toBe(true)

  const numbers = Array.from({ length: 45 }, (_, index) => index)
  for (const number of numbers) {
    const options = { autoRetry: false, useLegacy: number % 2 === 1 }
    const result = await sender.lightPush.send(
      sender.createEncoder({ contentTopic }),
      { payload: Uint8Array.of(number) },
      options,
    )
    expect(result.failures).toEqual([])
    expect(result.successes).toHaveLength(1)
  }
  await expect.poll(() => received).toEqual(numbers)

  const pages = []
  for await (const page of reader.store.queryGenerator([decoder], { paginationForward: true, paginationLimit: 20 })) {
    pages.push((await Promise.all(page)).map((message) => message.payload[0]))
  }
  expect(pages.map((page) => page.length)).toEqual([20, 20, 5])
  expect(pages.flat().sort((a, b) => a - b)).toEqual(numbers)
})
