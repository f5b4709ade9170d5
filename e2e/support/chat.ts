import { readFileSync } from 'node:fs'
import type { Page } from '@playwright/test'
import type { Wallet } from 'ethers'
import { noteEvent } from '../../src/chat/rules/events.ts'
import { ChatSession } from '../../src/chat/sync/session.ts'
import { bareDevice, person as signerOf } from '../../src/chat/testing/people.ts'
import { encodeBackup } from '../../src/storage/backup/file.ts'
import { recordKinds } from '../../src/app/records.ts'
import { collectRecords } from '../../src/storage/backup/records.ts'
import { memoryDisk } from '../../src/storage/disk.ts'
import { openLog } from '../../src/storage/log.ts'
import type { Network } from './network.ts'
import { expect, type Person } from './test.ts'

const passphrase = 'correct horse battery staple'
export const addressOf = (account: { address: string }) => account.address.toLowerCase()
export const texts = (page: Page) => page.getByTestId('message').getByTestId('text')
export const message = (page: Page, text: string) =>
  page.getByTestId('message').filter({ has: page.getByTestId('text').filter({ hasText: text }) })

export async function turnOn(someone: Person, path = '/chat') {
  await someone.go(path)
  await someone.connect()
  await someone.page.getByRole('button', { name: 'Turn on chat' }).click()
  await expect(someone.page.getByLabel('Search messages')).toBeAttached()
}

export async function write(page: Page, ...lines: string[]) {
  for (const line of lines) {
    await page.getByRole('textbox', { name: 'Message' }).fill(line)
    await page.getByRole('textbox', { name: 'Message' }).press('Enter')
    await expect(page.getByRole('textbox', { name: 'Message' })).toHaveValue('')
  }
}

export async function actOn(page: Page, text: string, action: string) {
  await message(page, text).getByRole('button', { name: 'Message actions' }).click()
  await message(page, text).getByRole('button', { name: action, exact: true }).click()
}

export async function makeBackup(page: Page): Promise<Buffer> {
  await page.getByRole('link', { name: 'Settings' }).click()
  await page.getByRole('button', { name: 'Make a backup' }).click()
  await page.getByLabel('Passphrase').fill(passphrase)
  await page.getByLabel('Repeat it').fill(passphrase)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ])
  return readFileSync(await download.path())
}

/** In the dialog that "Restore a backup" opens. */
export async function openBackup(page: Page, buffer: Buffer, typed = passphrase) {
  await page.getByLabel('Backup file').setInputFiles({ name: 'a.backup', mimeType: 'application/octet-stream', buffer })
  await page.getByLabel('Passphrase').fill(typed)
  await page.getByRole('button', { name: 'Open', exact: true }).click()
}

export async function restore(page: Page, buffer: Buffer) {
  await page.getByRole('button', { name: 'Restore a backup' }).click()
  await openBackup(page, buffer)
  await page.getByRole('button', { name: 'This backup is mine' }).click()
  await expect(page.getByTestId('backup')).toContainText('has been restored')
}

/**
 * A backup of a conversation in which the two sides take turns, every message acknowledged and read as in real
 * use. Message n begins `Message n:`.
 */
export async function longConversation(net: Network, account: Wallet, length: number) {
  const [own, peer, disk] = [signerOf(account), await bareDevice(), memoryDisk()]
  const session = await ChatSession.open({ client: net.client(), disk, account: own.account })
  await session.turnOn(own)
  await session.stop()
  const [{ key }] = session.chatState.secrets
  const [events, entries] = [[], []]
  let clock = Date.now() - length * 60_000

  const add = (mine: boolean, text: string, more = {}) => {
    const [sender, recipient] = mine ? [own.account, peer.account] : [peer.account, own.account]
    const note = peer.note(recipient, text, { sender, clock: (clock += 10_000), ...more })
    const signer = mine ? key : peer.key
    const dispatch = { notes: [note.id], keys: [key, peer.key], letters: [], time: clock }
    if (mine) events.push(noteEvent(note), { type: 'dispatch', id: `dispatch-${clock}`, dispatch })
    if (!mine || text) entries.push({ id: `${note.id}/${signer}`, value: { note, signer, seen: clock } })
    return note
  }
  for (let index = 1; index <= length; index++) {
    const { id } = add(index % 2 === 0, `Message ${index}: ${'some more words '.repeat(index % 13)}`.trim())
    for (const kind of ['delivered', 'read']) add(index % 2 !== 0, '', { kind, refs: [id] })
  }

  await session.persistence.learn([peer.binding])
  await session.persistence.write(events)
  await openLog(disk, session.inboxes.get(key).channel.spec.name, session.persistence.vault).append(entries)
  const records = await collectRecords({ disk, secretDisk: disk }, recordKinds)
  return { key, peer: peer.account, backup: Buffer.from(await encodeBackup({ made: Date.now(), records }, passphrase)) }
}
