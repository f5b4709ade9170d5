import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { recountFile } from '../keeper/recount-file.ts'
import { operator } from '../keeper/testing/process.ts'
import { writeArchiveFile } from '../polls/archive/file.ts'
import { toResultFile } from '../polls/export/result-file.ts'
import { pollPath } from '../polls/protocol/link.ts'
import { openingOf, resultOf } from '../polls/testing/evidence.ts'
import { makeBallot, makePoll, seededWallet } from '../polls/testing/signed.ts'

const shell = operator({})
afterAll(shell.close)

async function saved(name, { key = undefined, change = (file) => file } = {}) {
  const link = makePoll(seededWallet('author'), {}, key)
  const ballots = [0, 0, 1].map((answer, i) => makeBallot(link, seededWallet(i), { choice: [answer] }))
  const arrivals = [openingOf(link), { message: { ballots }, at: link.poll.timestamp }]
  const result = await resultOf({ ...link, key: undefined }, arrivals)
  const file = toResultFile(link, { result, powerOf: () => undefined })
  change(file)
  const path = join(shell.folder, name)
  writeFileSync(path, await writeArchiveFile(link, file))
  return { path, link: `https://vote.example/#${pollPath(link)}` }
}

test('recount exits with 0 when it agrees, and with 1 when it names a difference', async () => {
  await saved('true.json')
  await saved('false.json', { change: (file) => (file.totals.winners = [1]) })
  const [agreed, differed] = ['true.json', 'false.json'].map((name) => shell.run(['recount', name]))
  expect([await agreed.ended, await differed.ended], agreed.output).toEqual([0, 1])
  expect(agreed.output).toContain('  * Lisbon: 2 votes\n    Prague: 1 vote\n')
  expect(agreed.output).toContain('The recount agrees')
  expect(differed.output).toContain('The list of winners: the file gives [1], and the recount [0].')
})

test('a private poll’s file opens with its link and with nothing else', async () => {
  const { path, link } = await saved('private.bin', { key: new Uint8Array(32).fill(1) })
  const other = await saved('other.bin', { key: new Uint8Array(32).fill(2) })
  expect((await recountFile(path, { link })).agrees).toBe(true)
  await expect(recountFile(path, {})).rejects.toThrow('with --link')
  await expect(recountFile(path, { link: other.link })).rejects.toThrow('does not open it')
})

test('what is no result file is refused', async () => {
  await expect(recountFile(shell.folder, {})).rejects.toThrow('There is no file')
  await expect(recountFile(join(shell.folder, 'config.json'), {})).rejects.toThrow('not a Hustings result file')
})
