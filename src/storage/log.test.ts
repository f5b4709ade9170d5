import 'fake-indexeddb/auto'
import { expect, test } from 'vitest'
import { openDisk } from './disk.ts'
import { openLog, type Log } from './log.ts'

const newDisk = () => openDisk(`test-${Math.random()}`)
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)

async function read(log: Log<number>) {
  const items = new Set<number>()
  await log.load(
    (chunk) => chunk.forEach((item) => items.add(item)),
    () => [...items],
  )
  return [...items].sort((a, b) => a - b)
}

test('two tabs add to one log, and a log with a longer name stays apart', async () => {
  const disk = newDisk()
  await Promise.all([
    openLog(disk, 'poll').append(upTo(2500)),
    openLog(openDisk(disk.name), 'poll').append([2500]),
    openLog(disk, 'polls').append([-1]),
  ])
  expect(await read(openLog(disk, 'poll'))).toEqual(upTo(2501))
})

test('many small chunks become one, without what is added meanwhile getting lost', async () => {
  const disk = newDisk()
  const log = openLog<number>(disk, 'poll')
  for (const item of upTo(150)) await log.append([item])
  await read(log)
  await log.append([150])
  await expect.poll(async () => (await disk.list('log/')).length).toBe(2)
  expect(await read(log)).toEqual(upTo(151))
})

test('old chunks stay when the merged one cannot be written', async () => {
  const disk = newDisk()
  for (const item of upTo(150)) await openLog(disk, 'poll').append([item])
  await read(openLog({ ...disk, put: async () => false }, 'poll'))
  await disk.put('barrier', 1)
  expect(await disk.list('log/')).toHaveLength(150)
})

test('a sealed chunk that does not open hides no other, and is kept', async () => {
  const disk = newDisk()
  const seal = { close: async (items) => JSON.stringify(items), open: async (text) => JSON.parse(text) }
  await openLog(disk, 'chat', seal).append([1, 2])
  await disk.put('log/chat#0', 'damaged')
  expect(await read(openLog(disk, 'chat', seal))).toEqual([1, 2])
  expect((await disk.list('log/')).map(([, chunk]) => chunk)).toEqual(['damaged', '[1,2]'])
})
