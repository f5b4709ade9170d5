import { randomBytes } from 'node:crypto'
import { sleep } from '../../async/loop.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { until } from '../testing/client.ts'
import { newTopic, numbered, test } from '../testing/network.ts'
import { Outbox } from './outbox.ts'

/** An outbox that finds `texts` on its disk. `seen` has what it pushes, and the hashes that it has asked about by then. */
async function startWithBacklog(client, disk, texts: string[], standing: (text: string) => object) {
  const [topic, created] = [newTopic(), Date.now() - 60_000]
  for (const [index, id] of texts.entries()) {
    const message = { id, label: 'Test', topic, payload: new TextEncoder().encode(id) }
    await disk.put(`outbox/${id}`, { ...message, created, nextTry: created + index, ...standing(id) })
  }
  await client.live()
  const seen = { asked: new Set(), askedBeforePush: [], pushed: [] }
  const watched = {
    query(address, request) {
      for (const hash of request.hashes) seen.asked.add(hash)
      return client.node.query(address, request)
    },
    push(address, message) {
      seen.askedBeforePush.push(seen.asked.size)
      seen.pushed.push(new TextDecoder().decode(message.payload))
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
  return { outbox, topic, seen }
}

test('a backlog starts to drain before Store has been asked about all of it', async ({
  net,
  expect,
  onTestFinished,
}) => {
  const [client, texts] = [net.join(), numbered(60)]
  // Each was accepted once by a node that did not store it.
  const unstored = () => ({ state: 'sent', attempts: 1, hashes: [randomBytes(32).toString('hex')] })
  const { outbox, topic, seen } = await startWithBacklog(client, memoryDisk(), texts, unstored)
  onTestFinished(() => outbox.stop())

  await until(() => texts.every((id) => outbox.items.get(id)?.state === 'stored'))
  await client.follow(topic).holds(...texts)
  expect(seen.askedBeforePush[0]).toBeGreaterThan(0)
  expect(seen.askedBeforePush[0]).toBeLessThan(texts.length)
}, 300_000)

// Otherwise the nodes could forget each message before it is asked about, and the backlog would never end.
test('on a slow disk, a message is confirmed without waiting for the backlog to come round', async ({
  net,
  expect,
  onTestFinished,
}) => {
  const [records, texts] = [memoryDisk(), numbered(120)]
  const disk = { ...records, list: (prefix) => sleep(prefix === 'outbox/' ? 3000 : 0).then(() => records.list(prefix)) }
  const queued = () => ({ state: 'queued', attempts: 0, hashes: [] })
  const { outbox, seen } = await startWithBacklog(net.join(), disk, texts, queued)
  onTestFinished(() => outbox.stop())

  await until(() => seen.asked.size > 0)
  expect(seen.askedBeforePush.filter((asked) => asked === 0).length).toBeLessThan(texts.length / 2)
  await until(() => outbox.items.get(texts[0])?.state === 'stored')
}, 300_000)

test('a ballot does not wait behind a backlog of chat, which could outlast its poll', async ({
  net,
  expect,
  onTestFinished,
}) => {
  const queued = (text) => ({
    state: 'queued',
    attempts: 0,
    hashes: [],
    notAfter: text === 'ballot' ? Date.now() + 3_600_000 : undefined,
  })
  const { outbox, seen } = await startWithBacklog(net.join(), memoryDisk(), [...numbered(80), 'ballot'], queued)
  onTestFinished(() => outbox.stop())

  await until(() => outbox.items.get('ballot')?.state === 'stored')
  expect(seen.pushed[0]).toBe('ballot')
}, 300_000)

test('a message that was queued or tried while the device’s date was ahead is not left till last', async ({
  net,
  expect,
  onTestFinished,
}) => {
  const tomorrow = Date.now() + 86_400_000
  const misdated = { queued: { created: tomorrow, nextTry: 0 }, tried: { nextTry: tomorrow } }
  const standing = (text) => ({ state: 'queued', attempts: 0, hashes: [], ...misdated[text] })
  const texts = [...numbered(40), 'queued', 'tried']
  const { outbox, seen } = await startWithBacklog(net.join(), memoryDisk(), texts, standing)
  onTestFinished(() => outbox.stop())

  await until(() => seen.pushed.length >= 2)
  expect(seen.pushed.slice(0, 2).sort()).toEqual(['queued', 'tried'])
}, 300_000)
