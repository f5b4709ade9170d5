import { readFileSync } from 'node:fs'
import type { Page } from '@playwright/test'
import { ZeroAddress } from 'ethers'
import { boardFileName, boardTopic, channelBoard, pollBoard, spaceBoard } from '../src/community/protocol/board.ts'
import { calls } from '../src/community/registry/calls.ts'
import { writeBoardFile } from '../src/community/sync/board-file.ts'
import * as OwnedToken from '../src/contracts/generated/OwnedToken.ts'
import { mined } from '../src/contracts/testing/spaces.ts'
import { nodeNames } from '../src/devnet/waku/pair.ts'
import { makeBallot } from '../src/polls/testing/signed.ts'
import { announcementTopic } from '../src/polls/protocol/topic.ts'
import { encodePoll } from '../src/polls/protocol/wire.ts'
import { actOn, addressOf, texts, write } from './support/chat.ts'
import { passOpenProposal, publishItems, spaceOf, writer } from './support/community.ts'
import { storedText } from './support/disk.ts'
import { tokens, type Network } from './support/network.ts'
import { createPoll, deployToken, expectResult, publishBallots, publishPoll } from './support/polls.ts'
import { expectAccessibleAtAnyWidth, makeSpace } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

// It names its nodes, which keeps them local: it wipes them.
const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const markup = '<img src=x onerror=alert(1)> **Our** club'
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click()
const tab = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'This space' }).getByRole('link', { name }).click()

async function listPoll(net: Network, ...[author, terms]: [Parameters<typeof publishPoll>[1], object]) {
  const link = await publishPoll(net, author, { visibility: 'listed', weighted: true, ...terms })
  await net.client().publish(announcementTopic(net.config.appName), encodePoll(link.poll))
  return link
}

test('a listing rule holds, a delegate is chosen, and a private thread is encrypted', async ({ net, person }) => {
  const [creator, holder] = net.accounts
  const { token, path } = await makeSpace(net, [holder])
  const space = spaceOf(token)
  const details = { description: '', links: [], channels: [], minPower: tokens(51), authors: [] }
  await mined(creator.sendTransaction(calls.setProfile(space, { sponsor: ZeroAddress }, details, '0x')))
  await listPoll(net, holder, { token: space.address, question: 'From a small holder?' })
  await publishItems(
    net,
    spaceBoard(space),
    await (await writer(net, creator)).declare(spaceBoard(space), 'delegate', markup),
  )
  const user = await person({ account: holder })
  const { page } = user
  await user.go(path)
  await user.connect()
  await expect(page.locator('nav [aria-current]')).toHaveText(['Spaces', 'Overview'])
  await press(page, 'Show anyway')
  await expect(page.getByTestId('unlisted')).toContainText('rule for listing')

  await tab(page, 'Members')
  await expect(page.getByTestId('delegate')).toContainText(markup)
  await press(page, 'Delegate')
  await expect.poll(async () => (await token.delegates(holder)).toLowerCase()).toBe(addressOf(creator))

  const link = await createPoll(user, {
    question: 'Secret?',
    answers: ['Yes', 'No'],
    more: () => page.getByRole('radio', { name: /^Private/ }).check(),
  })
  await press(page, 'Read and comment')
  await press(page, 'Turn on comments')
  await write(page, 'Between us')
  await expect(page.getByTestId('message')).toHaveAttribute('data-state', 'stored')
  const stored = () => net.archive(nodeNames[0], boardTopic(net.config.appName, pollBoard(link)))
  await expect.poll(async () => (await stored()).length).toBeGreaterThan(0)
  expect((await stored()).some(({ payload }) => Buffer.from(payload).includes('Between us'))).toBe(false)
  const reader = await person()
  await reader.go(link.url)
  await press(reader.page, 'Read and comment')
  await expect(texts(reader.page)).toHaveText(['Between us'])

  await reader.go('/settings')
  await expect(reader.page.getByTestId('storage')).toContainText('1 poll')
  await expect(reader.page.getByTestId('storage')).not.toContainText('You took part')
  await expect.poll(() => storedText(reader.page)).toMatch(/"log\/[^"]*private-board-/)
  await press(reader.page, 'Forget Secret?')
  await press(reader.page, 'Forget the poll')
  await expect(reader.page.getByTestId('storage')).toContainText('0 polls')
  expect(await storedText(reader.page)).not.toContain('private-board-')

  // A comment keeps a poll from being deleted as idle.
  const commented = await publishPoll(net, creator)
  await user.go(commented.path)
  await press(page, 'Read and comment')
  await write(page, 'Only a comment')
  await expect(page.getByTestId('message')).toHaveAttribute('data-state', 'stored')
  await user.go('/settings')
  await expect(page.getByRole('listitem').filter({ hasText: commented.poll.question })).toContainText('You took part')
})

test('an outside token’s profile is its named admin’s, on the site’s word', async ({ net, person }) => {
  const account = net.accounts[3]
  const [outside, made] = [(await deployToken(net, [account], 1n)).at, net.samples.token.toLowerCase()]
  net.config.chains[0].admins = [outside, made].map((token) => ({ token, admin: account.address }))
  const { page, go, connect } = await person({ account })
  await go(`/space/31337/${outside}/manage`)
  await connect()
  await page.getByLabel('Description').fill('Run by its fans')
  await press(page, 'Save the profile')
  await expect(page.getByRole('region', { name: 'Edit the profile' })).toContainText('Confirmed.')
  await tab(page, 'Overview')
  await expect(page.getByRole('region', { name: 'Profile' })).toContainText(/Run by its fans.*comes from this site/)
  // A site cannot take a Hustings token from its creator.
  await go(`/space/31337/${made}/manage`)
  await expect(page.getByTestId('admin')).toContainText([net.accounts[0].address.slice(0, 6)])
})

test('an outside token’s owner claims its space, and anyone follows it', async ({ net, person }) => {
  const token = await net.deploy(OwnedToken)
  const owner = await token.owner()
  const { page, go, connect } = await person({ account: net.accounts.find(({ address }) => address === owner) })
  await go(`/space/31337/${token.target}/manage`)
  await connect()
  await press(page, 'Claim this space')
  await expect(page.getByTestId('admin')).toContainText([owner.slice(0, 6)])

  const visitor = await person()
  const followed = visitor.page.getByRole('region', { name: 'Followed', exact: true })
  await visitor.go(`/space/31337/${token.target}`)
  await press(visitor.page, 'Follow')
  await visitor.go('/spaces')
  await followed.getByRole('link', { name: /Owned Token/ }).click()
  await press(visitor.page, 'Unfollow')
  await visitor.go('/spaces')
  await expect(visitor.page.getByTestId('space-card').first()).toBeVisible()
  await expect(followed).toHaveCount(0)
})

test('a poll loads no code of communities until its comments are asked for', async ({ net, person }) => {
  const poll = await publishPoll(net, net.accounts[0], { token: net.samples.token.toLowerCase(), weighted: true })
  const { page, go } = await person()
  const loaded = () =>
    page
      .evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
      .then((names) => names.filter((name) => /\/(VoteDiscussion|ThreadView|profiles-store|registry)-/.test(name)))
  await go(poll.path)
  await expectResult(page, [0, 0, 0])
  await expect(page.getByRole('region', { name: 'Discussion' })).toBeVisible()
  expect(await loaded()).toEqual([])
  await press(page, 'Read and comment')
  await expect.poll(loaded).not.toEqual([])
})

test('a thread that no node has is read from an archive, without what was forged', async ({ net, person }) => {
  const board = channelBoard({ chainId: 31337, address: net.samples.token.toLowerCase() }, 'general')
  const post = (await writer(net, net.accounts[4])).post(board, 'text', { text: 'From last year' })
  const body = Buffer.from(await writeBoardFile(board, [{ ...post, text: 'Forged' }, post]))
  Object.assign(net.config, { archives: ['./archive/'] })
  const { page, go, context } = await person()
  await context.route(`**/archive/${boardFileName(board)}`, (route) => route.fulfill({ body }))
  await go(`/space/31337/${net.samples.token}/channels`)
  await expect(texts(page)).toHaveText(['From last year'])
})

// It comes last, because it moves the chain's clock a day ahead.
test('a space gets a profile, a discussion and moderation, and its holders replace its admin', async ({
  net,
  person,
}) => {
  test.setTimeout(420_000)
  const [creator, moderator, holder, outsider] = [
    net.accounts[0],
    net.accounts[1],
    net.accounts[2],
    await net.newAccount(),
  ]
  const { token, path } = await makeSpace(net, [moderator, holder])
  const space = spaceOf(token)
  const spam = await listPoll(net, holder, { token: space.address, question: 'Buy my hats?' })
  const fair = await listPoll(net, holder, { token: space.address, question: 'Meet in May?' })
  await publishBallots(net, spam, [makeBallot(spam, holder, { choice: [0], amount: tokens(50) })])
  const [admin, user] = [await person({ account: creator }), await person({ account: holder })]
  const { page } = user
  const cards = page.getByTestId('poll-card')

  await test.step('the creator sets a profile and a moderator', async () => {
    const { page } = admin
    await admin.go(`${path}/manage`)
    await admin.connect()
    await page.getByLabel('Description').fill(markup)
    await page.getByLabel('Links').fill('https://club.example')
    await page.getByLabel('Logo').setInputFiles({
      name: 'logo.png',
      mimeType: 'image/png',
      buffer: readFileSync(new URL('../docs/pictures/open.png', import.meta.url)),
    })
    await page.getByTestId('logo').waitFor()
    await press(page, 'Save the profile')
    await expect(page.getByRole('region', { name: 'Edit the profile' })).toContainText('Confirmed.')
    await page.getByLabel('Moderators').fill(moderator.address)
    await press(page, 'Save the roles')
    await expect(page.getByTestId('moderator')).toHaveCount(1)
    await expectAccessibleAtAnyWidth(page, 'manage')
  })

  await test.step('a holder comments under a display name, and a non-holder cannot', async () => {
    await user.go(`${path}/members`)
    await user.connect()
    await page.getByLabel('Display name').fill('hatter.eth')
    await press(page, 'Save name')
    await expect(page.getByRole('alert')).toContainText('no dot')
    await page.getByLabel('Display name').fill('Hatter')
    await press(page, 'Save name')
    await expect(page.getByTestId('member')).toContainText([/0x.*“Hatter”.*1 vote/])
    await user.go(fair.path)
    await press(page, 'Read and comment')
    await press(page, 'Turn on comments')
    await write(page, markup, 'Hats for sale')
    await expect(page.getByTestId('message').last()).toHaveAttribute('data-state', 'stored')

    const forced = (await writer(net, outsider)).post(pollBoard(fair), 'text', { text: 'Let me in' })
    await publishItems(net, pollBoard(fair), forced)
    const stranger = await person({ account: outsider })
    await stranger.go(fair.path)
    await stranger.connect()
    await press(stranger.page, 'Read and comment')
    await expect(stranger.page.getByTestId('writer-gate')).toContainText('Only holders')
    await expect(stranger.page.getByText('1 comment hidden.')).toBeVisible()
    await expect(texts(stranger.page)).toHaveText([markup, 'Hats for sale'])
    await expect(stranger.page.getByTestId('display-name')).toHaveText(['“Hatter”', '“Hatter”'])
    await stranger.context.close()
  })

  await test.step('a hidden message is shown on request, with who hid it', async () => {
    await admin.go(fair.path)
    await press(admin.page, 'Read and comment')
    await press(admin.page, 'Turn on comments')
    await actOn(admin.page, 'Our', 'Pin')
    await actOn(admin.page, 'Hats for sale', 'Hide')
    await expect(texts(page)).toHaveText([markup])
    await expect(page.getByRole('list', { name: 'Pinned' })).toContainText(markup)
    await press(page, 'Show hidden comments')
    await expect(page.getByTestId('concealed').first()).toContainText(`Hidden by ${creator.address.slice(0, 6)}`)
    await expectAccessibleAtAnyWidth(page, 'thread')
  })

  const acting = await writer(net, moderator)
  await test.step('a hidden poll leaves the list, and its link and result still work', async () => {
    await user.go(path)
    await expect(cards).toHaveCount(2)
    await publishItems(net, spaceBoard(space), acting.post(spaceBoard(space), 'hide', { target: spam.id }))
    await expect(cards).toContainText(['Meet in May?'])
    await expect(cards).toHaveCount(1)
    await press(page, 'Show anyway')
    await expect(page.getByTestId('unlisted')).toContainText(`Hidden by ${moderator.address.slice(0, 6)}`)
    await expectAccessibleAtAnyWidth(page, 'space')
    await user.go(spam.path)
    await expect(page.locator('[data-score]').first()).toHaveAttribute('data-score', String(tokens(50)))
    await expectResult(
      page,
      spam.poll.answers.map((_, index) => (index === 0 ? tokens(50) : 0n)),
    )
  })

  await test.step('a removed moderator’s later acts are ignored, even with an earlier date', async () => {
    await admin.go(`${path}/manage`)
    await admin.page.getByLabel('Moderators').fill('')
    await expect(admin.page.getByLabel('Keep 1 earlier decision')).toBeChecked()
    await press(admin.page, 'Save the roles')
    await expect(admin.page.getByTestId('moderator')).toHaveCount(0)
    const board = spaceBoard(space)
    const marker = await (await writer(net, holder)).declare(board, 'delegate', 'I read every proposal.')
    await publishItems(
      net,
      board,
      acting.post(board, 'unhide', { target: spam.id }),
      acting.post(board, 'hide', { target: fair.id, date: Date.now() - 3_600_000 }),
      marker,
    )
    await tab(admin.page, 'Members')
    await expect(admin.page.getByTestId('delegate')).toContainText('I read every proposal.')
    await tab(admin.page, 'Overview')
    await expect(admin.page.getByText('1 more poll hidden')).toBeVisible()
    await expect(admin.page.getByTestId('poll-card')).toContainText(['Meet in May?'])
  })

  await test.step('with every node wiped, a newcomer still sees the profile', async () => {
    await user.context.close()
    for (const node of nodeNames) await net.command(`wipe ${node}`)
    const newcomer = await person()
    await newcomer.go(path)
    const profile = newcomer.page.getByRole('region', { name: 'Profile' })
    await expect(profile).toContainText(markup)
    await expect(profile.getByRole('link')).toHaveAttribute('href', 'https://club.example/')
    await expect(profile.getByTestId('logo')).toHaveJSProperty('naturalWidth', 96)
    await expect(profile.getByTestId('behind')).toContainText('the token’s creator')
    await newcomer.context.close()
  })

  await test.step('a proposal replaces the admin', async () => {
    await tab(admin.page, 'Manage')
    await admin.page.getByLabel('Candidates').fill(holder.address)
    await press(admin.page, 'Propose these admins')
    await passOpenProposal(net, admin.page, 'Replace the admins of this space')
    await admin.go(`${path}/manage`)
    await expect(admin.page.getByTestId('admin')).toContainText([holder.address.slice(0, 6)])
    await expect(admin.page.getByText('a vote of the holders')).toBeVisible()
    await expect(admin.page.getByRole('button', { name: 'Save the profile' })).toHaveCount(0)
  })
})
