import { randomUUID } from 'node:crypto'
import { test as base } from 'vitest'
import { startDevnet, type Devnet } from '../../devnet/index.ts'
import type { Disk } from '../../storage/disk.ts'
import type { ChannelSpec } from '../channel/channel.ts'
import { judgeHealth } from '../health.ts'
import type { Network } from '../types.ts'
import { startClient, until } from './client.ts'

const bytes = (text: string) => new TextEncoder().encode(text)
export const newTopic = () => `/hustings/test/${randomUUID()}/proto`
export const numbered = (count: number, name = 'm') => Array.from({ length: count }, (_, index) => `${name}${index}`)

/** A message is a short text, which is its own id. Anything longer is junk. */
const acceptTexts: ChannelSpec<string>['accept'] = async (envelopes) =>
  envelopes.map(({ payload }) => {
    const text = payload.length < 100 && new TextDecoder().decode(payload)
    return text ? [{ id: text, value: text }] : []
  })

function act(devnet: Devnet, clients: ReturnType<typeof startClient>[]) {
  return Object.assign(devnet, {
    /** Runs a command on both nodes. `*` stands for the name. */
    async both(line: string) {
      for (const node of ['waku1', 'waku2']) await devnet.command(line.replace('*', node))
    },
    /** Puts texts in one node's archive, a millisecond apart, beginning `age` ago. */
    seed(node: string, contentTopic: string, texts: string[], age = 600_000) {
      const start = Date.now() - age
      const messages = texts.map((text, index) => ({ contentTopic, payload: bytes(text), timestamp: start + index }))
      return devnet.inject(node, messages)
    },
    join(waku: Partial<Network> = {}, disk?: Disk) {
      const client = startClient({ ...devnet.config, waku: { ...devnet.config.waku, ...waku } }, disk)
      clients.push(client)
      return Object.assign(client, {
        health: () => judgeHealth(client),
        live: () => until(() => client.clock.verified && judgeHealth(client).level === 'live', 'a live client'),
        /** Hands a text to the outbox, and gives a view of its state. */
        async say(topic: string, text: string, notAfter?: number) {
          await client.outbox.send({ id: text, label: 'Test', topic, payload: bytes(text), notAfter })
          return () => client.outbox.items.get(text)!
        },
        follow(topic: string, { background = false, ...spec } = {}) {
          const channel = client.open({ topic, accept: acceptTexts, ...spec }, { background })
          return Object.assign(channel, {
            texts: () => [...channel.entries.keys()].sort(),
            holds: (...texts: string[]) => until(() => texts.every((text) => channel.entries.has(text)), `${texts[0]}`),
            is: (state: string) => until(() => channel.history.state === state, `a ${state} history`),
          })
        },
      })
    },
  })
}

/** A test with two Waku nodes of its own, so that it can break them while other tests wait. */
export const test = base.extend<{ net: ReturnType<typeof act> }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern.
  net: async ({}, use) => {
    const clients: ReturnType<typeof startClient>[] = []
    const devnet = await startDevnet({ only: ['waku1', 'waku2'] })
    await use(act(devnet, clients))
    await Promise.all(clients.map((client) => client.stop()))
    await devnet.stop()
  },
})
