import { id } from 'ethers'
import { expect, onTestFinished, test } from 'vitest'
import { clockToleranceMs } from '../../chat/exports/rules.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { Channel } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { Envelope } from '../../waku/types.ts'
import type { Board } from '../protocol/board.ts'
import type { Item } from '../protocol/items.ts'
import { encodeBundle } from '../protocol/wire.ts'
import { writerOf } from '../testing/items.ts'
import { LiveBoard } from './live-board.ts'

const board: Board = { kind: 'thread', name: 'poll/0x01' }
const [ann, ben] = await Promise.all(['ann', 'ben'].map((name) => writerOf('app', { privateKey: id(name) })))
const year = 365 * 86_400_000
const now = 1_800_000_000_000

/** A board on a client that has no node, so that a test can hand it envelopes with any stamp. */
function openBoard() {
  const client = {
    options: { appName: 'app' },
    retention: 86_400_000,
    clock: { now: () => now, settled: async () => {} },
    open: (spec) => new Channel(spec, memoryDisk()),
    close() {},
  } as unknown as WakuClient
  const live = new LiveBoard(client, board, { disk: memoryDisk(), profile: () => undefined, changed() {} })
  onTestFinished(() => live.stop())
  async function receive(item: Item, timestamp: number, from: 'filter' | 'store') {
    const envelope = { hash: id(`${item.signature}${timestamp}`), payload: encodeBundle([item]), timestamp }
    await live.channel.receive([envelope as Envelope], from)
    live.resift()
  }
  return { live, receive }
}

test('a post from the future is dropped, although nodes push an envelope with any stamp', async () => {
  const { live, receive } = openBoard()
  await receive(ann.post(board, 'text', { text: 'Always last', date: now + year }), now + year, 'filter')
  expect([live.sifted.admitted, live.channel.entries.size, live.nextDate()]).toEqual([[], 0, now])
})

test('a reader whose clock is behind still gets what a Store has', async () => {
  const { live, receive } = openBoard()
  const post = ann.post(board, 'text', { text: 'Hello', date: now + year })
  await receive(post, now + year, 'filter')
  await receive(post, now + year, 'store')
  expect(live.sifted.admitted.map(({ id }) => id)).toEqual([post.id])
})

test('an answer follows a post that is a little ahead, and is never dated so late that readers refuse it', async () => {
  const [writer, reader] = [openBoard(), openBoard()]
  await writer.receive(ann.post(board, 'text', { text: 'Ahead', date: now + 5000 }), now, 'store')
  expect(writer.live.nextDate()).toBe(now + 5001)
  await writer.receive(ann.post(board, 'text', { text: 'At the limit', date: now + clockToleranceMs }), now, 'store')
  const answer = ben.post(board, 'text', { text: 'Can you read this?', date: writer.live.nextDate() })
  await reader.receive(answer, now, 'filter')
  expect(reader.live.sifted.admitted.map(({ id }) => id)).toEqual([answer.id])
})
