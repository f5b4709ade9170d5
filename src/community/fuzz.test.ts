import { id } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damaged } from '../polls/testing/damage.ts'
import { channelBoard, directoryBoard, spaceBoard } from './protocol/board.ts'
import { itemId, itemProblem } from './protocol/items.ts'
import { limits, readDetails, withinLimits } from './rules/profile.ts'
import { readBoardFile, writeBoardFile } from './sync/board-file.ts'
import { writerOf } from './testing/items.ts'

const space = { chainId: 31337, address: `0x${'11'.repeat(20)}` }
const [thread, records, directory] = [
  channelBoard(space, 'general'),
  spaceBoard(space),
  directoryBoard(space, space.address),
]
const noRoles = { admins: [], moderators: [], upheld: [] }

test.each([undefined, new Uint8Array(32).fill(7)])(
  'a damaged board file gives items that can be judged (%#)',
  async (key) => {
    const board = { ...thread, key }
    const ann = await writerOf('app', { privateKey: id('ann') })
    const items = [
      ann.post(board, 'react', { text: '👍', target: id('post'), date: 4 }),
      ann.post(records, 'ban', { target: space.address, date: 5 }),
      await ann.declare(board, 'name', 'Ann', 6),
      await ann.declare(directory, 'endorse', `1/${space.address}`, 7),
      await ann.revoke(8),
    ]
    const whole = await writeBoardFile(board, items)
    expect(await readBoardFile(board, whole)).toHaveLength(items.length)
    const property = fc.asyncProperty(fc.oneof(damaged(whole), damaged(whole), fc.uint8Array()), async (bytes) => {
      const read = await readBoardFile(board, bytes)
      if (key && !Buffer.from(whole).equals(bytes)) expect(read).toEqual([])
      for (const place of [board, records, directory]) {
        for (const item of read)
          expect(itemProblem(place, item) ?? itemId('app', place, item)).toMatch(/\.$|^0x\w{64}$/)
      }
      expect(await readBoardFile(board, await writeBoardFile(board, read))).toEqual(read)
    })
    await fc.assert(property, { seed: 1, numRuns: 200 })
  },
)

const pieces = [
  'https://',
  'javascript:',
  'a.example',
  'а',
  '/',
  '@',
  '#',
  'news',
  ',',
  ' ',
  '\n',
  '\ud800',
  '1',
  space.address,
]
const text = fc.oneof(
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join('')),
  fc.constantFrom('', 'https://a.example/', 'https://A.example/x y', 'İ'),
  fc.string({ unit: 'binary' }),
)

test('whatever a stranger writes to the registry, a profile has only plain links and channels, within its limits', async () => {
  const list = fc.array(text, { maxLength: 30, size: 'max' })
  const property = fc.property(list, list, (links, channels) => {
    const profile = withinLimits({ ...noRoles, description: '', links, channels, minPower: 0n, authors: [] })
    expect(profile.links.length).toBeLessThanOrEqual(limits.links)
    expect(profile.channels.length).toBeLessThanOrEqual(limits.channels)
    for (const link of profile.links) expect(link).toMatch(/^https:\/\/[^@/\s]+\/[!-~]*$/)
    for (const channel of profile.channels) expect(channel).not.toMatch(/[\s/#\p{C}]/u)
  })
  await fc.assert(property, { seed: 2, numRuns: 200 })
})

test('any text in the profile’s form is refused under its field, or is kept whole by every reader', async () => {
  const form = { description: '', links: '', channels: '', minPower: '', authors: '' }
  const property = fc.property(fc.constantFrom(...Object.keys(form)), text, (field, typed) => {
    const { details, errors } = readDetails({ ...form, [field]: typed }, 6)
    if (details) expect(withinLimits({ ...noRoles, ...details })).toEqual({ ...noRoles, ...details })
    else expect(Object.keys(errors)).toEqual([field])
  })
  await fc.assert(property, { seed: 3, numRuns: 1000 })
})
