import { randomBytes } from 'node:crypto'
import { memoryDisk } from '../../storage/disk.ts'
import { until } from '../testing/client.ts'
import { newTopic, numbered, test } from '../testing/network.ts'
import { Outbox } from './outbox.ts'

test('a backlog starts to drain before Store has been asked about all of it', async ({
  net,
  expect,
  onTestFinished,
}) => {
  const [disk, topic, texts] = [memoryDisk(), newTopic(), numbered(60)]
  const created = Date.now() - 60_000
  // Each was accepted once by a node that did not store it.
  for (const [index, id] of texts.entries()) {
    const message = { id, label: 'Test', topic, payload: new TextEncoder().encode(id) }
    const hashes = [randomBytes(32).toString('hex')]
    await disk.put(`outbox/${id}`, {
      ...message,
      state: 'sent',
      created,
      attempts: 1,
      hashes,
      nextTry: created + index,
    })
  }
  const client = net.join()
  await client.live()
  const asked = new Set()
  let askedBeforeSending
  const watched = {
    query(address, request) {
      for (const hash of request.hashes) asked.add(hash)
      return client.node.query(address, request)
    },
    push(address, message) {
      askedBeforeSending ??= asked.size
      return client.node.push(address, message)
    },
  }
  const outbox = new Outbox({
    node: () => watched,
    peers: () => client.peers,
    serves: () => true,
    clock: client.clock,
    disk,
    needsNode() {},
    changed() {},
  })
  onTestFinished(() => outbox.stop())

  await until(() => texts.every((id) => outbox.items.get(id)?.state === 'stored'))
  await client.follow(topic).holds(...texts)
  expect(askedBeforeSending).toBeGreaterThan(0)
  expect(askedBeforeSending).toBeLessThan(texts.length)
}, 300_000)
