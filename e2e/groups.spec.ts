import type { Page } from '@playwright/test'
import { signChange } from '../src/chat/protocol/change.ts'
import { cipher } from '../src/chat/protocol/cipher.ts'
import { inboxTopic } from '../src/chat/protocol/topic.ts'
import { changeId, encodePacket, withNoteId } from '../src/chat/protocol/wire.ts'
import { app, bareDevice, startChat } from '../src/chat/testing/people.ts'
import { until } from '../src/waku/testing/client.ts'
import { expectAccessible } from './support/accessible.ts'
import { actOn, addressOf, message, texts, turnOn, write } from './support/chat.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn()
const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name })
const memberRow = (page: Page, address: string) =>
  page.getByTestId('member').filter({ hasText: new RegExp(address.slice(-4), 'i') })

async function createGroup(page: Page, name: string, addresses: string[]) {
  await button(page, 'New group').click()
  await page.getByLabel('Group name').fill(name)
  await page.getByLabel('People to invite').fill(addresses.join('\n'))
  await button(page, 'Create group').click()
  await expect(page.getByRole('heading', { name })).toBeVisible()
  return page.url().split('/').at(-1)!
}

test('three talk, one is away and catches up, and one is removed and reads no more', async ({ net, person }) => {
  const [ann, ben, cat] = [await net.newAccount(), await net.newAccount(), await net.newAccount()]
  const a = await person({ account: ann })
  const b = await person({ account: ben, viewport: { width: 360, height: 720 }, colorScheme: 'dark' })
  const c = await person({ account: cat })
  await Promise.all([a, b, c].map((one) => turnOn(one)))

  await button(a.page, 'New group').click()
  await a.page.getByLabel('People to invite').fill(`${ben.address}\n0x1234`)
  await button(a.page, 'Create group').click()
  await expect(a.page.getByRole('alert')).toContainText('0x1234: ')
  await expectAccessible(a.page)
  await a.page.keyboard.press('Escape')
  const group = await createGroup(a.page, 'Grants <b>committee</b>', [ben.address, cat.address])
  for (const { page } of [b, c]) {
    await button(page, 'Requests (1)').click()
    await expect(page.getByTestId('conversation')).toContainText('Invitation to a group')
    await page.getByTestId('conversation').click()
    await expect(page.getByRole('heading', { name: 'Grants <b>committee</b>' })).toBeVisible()
    if (page === b.page) await expectAccessible(page)
    await button(page, 'Accept').click()
  }
  for (const { page } of [a, b, c]) await expect(button(page, '3 members')).toBeVisible()

  await write(a.page, 'Welcome')
  await actOn(b.page, 'Welcome', 'Reply')
  await write(b.page, 'Thank yuo')
  await actOn(b.page, 'Thank yuo', 'Edit')
  await write(b.page, 'Thank you')
  await expect(message(c.page, 'Thank you')).toContainText('In reply to Welcome')
  await write(c.page, 'Hello all')
  for (const { page } of [b, c]) await actOn(page, 'Welcome', 'React with 🎉')
  for (const { page } of [a, b, c]) {
    await expect(texts(page)).toHaveText(['Welcome', 'Thank you', 'Hello all'])
    await expect(message(page, 'Welcome').getByTestId('reaction')).toContainText('🎉 2')
  }
  await expect(message(a.page, 'Hello all').getByTestId('sender')).toContainText(cat.address.slice(-4))

  // Cat mutes the group and goes away.
  await button(c.page, 'Options').click()
  await expect(c.page.getByLabel('New messages disappear')).toBeDisabled()
  await c.page.getByLabel('Mute').check()
  await button(c.page, 'Save').click()
  await expect(c.page.getByRole('dialog')).toHaveCount(0)
  await c.page.goto('about:blank')
  await button(a.page, 'Options').click()
  await a.page.getByLabel('New messages disappear').selectOption('After 1 week')
  await expectAccessible(a.page)
  await button(a.page, 'Save').click()
  await expect(b.page.getByTestId('lifetime')).toContainText('1 week')
  await write(b.page, 'While you were out')
  await expect(message(a.page, 'While you were out')).toBeVisible()
  await a.page.getByRole('textbox', { name: 'Message' }).fill('Over to you, @')
  await a.page
    .getByRole('group', { name: 'Mention someone' })
    .getByRole('button', { name: cat.address.slice(-4) })
    .click()
  await a.page.keyboard.press('Enter')
  await expect(message(a.page, 'Over to you')).toHaveAttribute('data-state', 'stored')

  await c.go('/chat')
  await expect(c.page.getByTestId('conversation')).toContainText(/Muted.*You are mentioned\.\s*2\s*unread/)
  await expect(c.page.getByTestId('unread')).toContainText('1')
  await c.page.getByLabel('Search messages').fill('were out')
  await c.page.getByTestId('conversation').click()
  const shared = ['Welcome', 'Thank you', 'Hello all', 'While you were out']
  await expect(texts(c.page)).toHaveText([...shared, 'Over to you, @you'])
  await expect(message(b.page, 'Over to you')).toBeVisible()
  for (const { page } of [b, c]) await expectAccessible(page)

  await button(b.page, '3 members').click()
  await expect(b.page.getByTestId('member')).toHaveCount(3)
  await expect(button(b.page, /Remove|Make admin|Invite people/)).toHaveCount(0)
  await b.page.keyboard.press('Escape')
  await button(a.page, '3 members').click()
  await expectAccessible(a.page)
  await memberRow(a.page, ben.address).getByRole('button', { name: 'Remove' }).click()
  await button(a.page, /^Remove 0x/).click()
  await expect(a.page.getByTestId('member')).toHaveCount(2)
  await a.page.keyboard.press('Escape')
  await expect(b.page.getByTestId('out')).toContainText('removed')
  await expect(button(c.page, '2 members')).toBeVisible()
  await write(a.page, 'Just us now')
  await expect(message(c.page, 'Just us now')).toBeVisible()
  await write(c.page, 'So it is')
  await expect(message(a.page, 'So it is')).toBeVisible()

  await a.page.getByRole('textbox', { name: 'Message' }).fill('For later')

  // Ben has read past those two once he shows something that was sent after them.
  await a.go(`/chat/${ben.address}`)
  await expect(a.page.getByTestId('conversation').filter({ hasText: 'Grants' })).toContainText('Draft: For later')
  await write(a.page, 'No hard feelings')
  await expect(b.page.getByTestId('unread')).toContainText('1')
  await expect(texts(b.page)).toHaveText([...shared, /Over to you, @0x/])
  expect(b.page.url()).toContain(group)
  for (const { wallet } of [a, b, c])
    expect(wallet.requests.filter(({ method }) => /sign/.test(method))).toHaveLength(1)
})

test('a member cannot write in another’s name or change the roster, and an old device is pointed out', async ({
  net,
  person,
}) => {
  const ann = await net.newAccount()
  const a = await person({ account: ann })
  const client = net.client()
  const [ben, mallory] = [await startChat(client), await startChat(client)]
  try {
    await turnOn(a)
    const group = await createGroup(a.page, 'Treasury', [ben.account, mallory.account])
    await until(() => [ben, mallory].every(({ chatState }) => chatState.membership(group)))
    for (const { groups } of [ben, mallory]) await groups.join(group)
    await expect(button(a.page, '3 members')).toBeVisible()

    const { chatState, account } = mallory
    const { secret, key } = chatState.signingKey()
    const { binding } = chatState.keyring.find(account, key)
    const note = (more) =>
      withNoteId({
        sender: account,
        recipient: '',
        group,
        clock: Date.now(),
        kind: 'sync',
        text: '',
        refs: [],
        ...more,
      })
    const change = (author, action, subject) => {
      const body = {
        group,
        author,
        action,
        subjects: [subject],
        name: '',
        clock: Date.now(),
        parents: chatState.roster(group).heads,
      }
      return { ...body, id: changeId(body), binding, signature: signChange(app, changeId(body), secret) }
    }
    const attempts = [
      { notes: [note({ sender: ben.account, kind: 'text', text: 'Ben says: pay Mallory' })] },
      { notes: [note({})], changes: [change(account, 'remove', ben.account), change(account, 'promote', account)] },
      { notes: [note({})], changes: [change(addressOf(ann), 'promote', account)] },
      { notes: [note({ kind: 'text', text: 'This one is in my own name' })] },
    ]
    const [daily] = chatState.keyring.dailyKeys(addressOf(ann))
    for (const attempt of attempts) {
      const packet = encodePacket({ app, sent: Date.now(), statements: [binding], ...attempt })
      await client.publish(inboxTopic(app, addressOf(ann)), await cipher.seal(packet, secret, daily.key))
    }
    await expect(texts(a.page)).toHaveText(['This one is in my own name'])
    await button(a.page, '3 members').click()
    await expect(a.page.getByTestId('member').filter({ has: a.page.getByText('Admin', { exact: true }) })).toHaveText([
      /\(you\)/,
    ])
    await a.page.keyboard.press('Escape')

    const old = await bareDevice()
    const hello = await old.seal([old.note(addressOf(ann), 'From the first release')], daily.device)
    await client.publish(inboxTopic(app, addressOf(ann)), hello)
    await a.go(`/chat/${old.account}`)
    await button(a.page, 'Accept').click()
    await expect(a.page.getByTestId('no-forward-secrecy')).toContainText('one of their devices')
    await a.go(`/chat/${ben.account}`)
    await write(a.page, 'Hello')
    await expect(message(a.page, 'Hello')).toHaveAttribute('data-state', 'stored')
    await expect(a.page.getByTestId('no-forward-secrecy')).toHaveCount(0)
  } finally {
    await Promise.all([ben.stop(), mallory.stop()])
  }
})
