import { id } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { readBoardFile, writeBoardFile } from '../sync/board-file.ts'
import { writerOf } from '../testing/items.ts'
import { boardId, channelBoard, directoryBoard, spaceBoard } from './board.ts'
import { itemProblem } from './items.ts'
import { createItemChecker } from './signing.ts'
import { decodeBundle, encodeBundle } from './wire.ts'

const space = { chainId: 31337, address: `0x${'11'.repeat(20)}` }
const [thread, records] = [channelBoard(space, 'general'), spaceBoard(space)]
const [ann, ben] = await Promise.all(['ann', 'ben'].map((name) => writerOf('app', { privateKey: id(name) })))
const post = ann.post(thread, 'text', { text: 'Hello 🗳️', date: 5 })
const items = [post, await ann.declare(thread, 'name', 'Ann', 6), await ann.revoke(7)].map(({ id, ...item }) => item)

test('every sort of item survives the wire, and verifies', async () => {
  const decoded = decodeBundle(encodeBundle(items))
  expect(decoded).toEqual(items)
  expect(await Promise.all(decoded.map(createItemChecker('app', thread)))).toEqual(['valid', 'valid', 'valid'])
})

test('a post is worthless on another board or site, altered, or under another account', async () => {
  const check = createItemChecker('app', thread)
  const verdicts = await Promise.all([
    createItemChecker('app', channelBoard(space, 'ideas'))(post),
    createItemChecker('other', thread)(post),
    check({ ...post, text: 'Goodbye' }),
    check({ ...post, date: 4 }),
    check({ ...post, account: ben.account, binding: { ...post.binding, account: ben.account } }),
    createItemChecker(
      'app',
      directoryBoard(space, ben.account),
    )(await ann.declare(directoryBoard(space, ann.account), 'endorse', `1/${space.address}`)),
  ])
  expect(verdicts).toEqual(Array(6).fill('invalid'))
})

test('no damage to a bundle throws, or makes an item say something else', async () => {
  const [bytes, check] = [encodeBundle(items), createItemChecker('app', thread)]
  const said = (item) => JSON.stringify([item.kind, item.account, item.date, item.text, item.target, item.key])
  const damage = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), fc.uint8Array(), async (at, byte, noise) => {
    for (const item of [
      ...decodeBundle(bytes.with(at, byte)),
      ...decodeBundle(bytes.slice(0, at)),
      ...decodeBundle(noise),
    ]) {
      if (!items.map(said).includes(said(item))) expect(await check(item)).toBe('invalid')
    }
  })
  await fc.assert(damage, { seed: 1, numRuns: 200 })
})

test('limits hold on receipt', () => {
  expect(itemProblem(thread, { ...post, text: '🗳'.repeat(4000) })).toBeUndefined()
  expect(itemProblem(thread, { ...post, text: 'a'.repeat(4001) })).toMatch(/4,000/)
  expect(itemProblem(records, post)).toBeDefined()
  expect(itemProblem(thread, { ...post, kind: 'hide', text: '', target: post.id })).toBeDefined()
  expect(itemProblem(records, { ...post, kind: 'hide', text: '', target: ben.account })).toBeDefined()
  expect(itemProblem(records, { ...items[1], kind: 'delegate', text: 'a'.repeat(1001) } as never)).toMatch(/1,000/)
})

const nameProblem = (text: string) => itemProblem(thread, { ...items[1], text } as never)
test.each(['Ann', 'Jean-Luc O’Neil', '山田 太郎', 'प्रिया', 'علی\u200cرضا'])('%s is a name', (name) => {
  expect(nameProblem(name)).toBeUndefined()
})
test.each([
  'ann.eth',
  'ann。eth',
  'ann․eth',
  'annꓸeth',
  'ann٠eth',
  '0xAb12',
  '０ｘ12',
  '<b>A</b>',
  'a\u202eb',
  'a\u200db',
  '\u3164',
  'a'.repeat(33),
])('%j is no name', (name) => expect(nameProblem(name)).toBeDefined())

test('a private board’s name and file tell nothing without its key', async () => {
  const [secret, other] = [1, 2].map((byte) => ({ ...thread, key: new Uint8Array(32).fill(byte) }))
  expect(new Set([thread, secret, other].map((board) => boardId(board).slice(-64))).size).toBe(3)
  const file = await writeBoardFile(secret, items)
  expect(Buffer.from(file).includes('Hello')).toBe(false)
  expect(await readBoardFile(secret, file)).toEqual(items)
  expect(await readBoardFile(other, file)).toEqual([])
})
