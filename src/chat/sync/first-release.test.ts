import { readFileSync } from 'node:fs'
import { Wallet } from 'ethers'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { recordKinds } from '../../app/records.ts'
import { collectRecords, restoreRecords } from '../../storage/backup/records.ts'
import { fromPlain } from '../../storage/tagged-json.ts'
import { openVault } from '../../storage/vault.ts'
import { person } from '../testing/people.ts'
import { lastingDisk, Simulation } from '../testing/simulation.ts'

/**
 * Written by release 0.1.0: Alice's chat records, decrypted, after she had made a backup, the records of that backup,
 * and a packet from Bob that she has not read.
 */
const made = fromPlain(readFileSync(new URL('../testing/first-release.json', import.meta.url)))
const alice = person(new Wallet(made.walletSecret))
const history = ['Hello, edited', '', 'An answer']

let sim
beforeEach(() => {
  sim = new Simulation()
  sim.now = made.time
})
afterEach(() => sim.stop())

async function upgrade() {
  const disk = lastingDisk()
  for (const { key, value, sealed } of made.database)
    await disk.put(key, sealed ? await openVault(disk).close(value) : value)
  return sim.start(alice, disk, false)
}

test('a chat of the first release opens whole, reads its packets, and gets a daily key with no wallet prompt', async () => {
  const { session, texts } = await upgrade()
  expect(session.state).toBe('on')
  expect(texts(made.bob)).toEqual(history)
  expect(session.chatState.conversation(made.bob).messages[0]).toMatchObject({
    receipt: 'read',
    reactions: [{ emoji: '🎉' }],
  })
  expect(session.persistence.marks[`draft/${made.bob}`]).toBe('Half a thought')
  sim.publish(made.packet.topic, made.packet.payload)
  await sim.settle()
  expect(texts(made.bob)).toEqual([...history, 'Not read yet'])
  expect(session.chatState.keyring.dailyKeys(alice.account)).toHaveLength(1)
  expect(session.contact(made.bob).withoutForwardSecrecy).toBe('theirs')
})

test('a backup of the first release opens whole, and its key still reads', async () => {
  const disk = lastingDisk()
  await restoreRecords(made.backup, { disk, secretDisk: disk }, recordKinds)
  const browser = await sim.start(alice, disk, false)
  sim.publish(made.packet.topic, made.packet.payload)
  await sim.settle()
  await browser.close()
  await browser.open()
  expect(browser.session.state).toBe('restored')
  expect(browser.texts(made.bob)).toEqual([...history, 'Not read yet'])
})

test('restoring its own backup leaves a browser as it was', async () => {
  const browser = await upgrade()
  await browser.close()
  const disks = { disk: browser.disk, secretDisk: browser.disk }
  await restoreRecords(await collectRecords(disks, recordKinds), disks, recordKinds)
  await browser.open()
  expect(browser.session.state).toBe('on')
})

test('of two upgraded browsers that shared a key, one keeps it and the other asks to be turned on', async () => {
  const both = [await upgrade(), await upgrade()]
  await sim.settle()
  expect(both.map(({ session }) => session.state).sort()).toEqual(['on', 'restored'])
})
