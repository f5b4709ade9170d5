import { readFileSync } from 'node:fs'
import { expectHealth } from './support/faults.ts'
import { castVote, createPoll, expectResult, publishPoll, vote } from './support/polls.ts'
import { expectAccessibleAtAnyWidth, makeProposal, makeSpace } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })

test('an author previews, withdraws in favour of a later poll, and the ballots stay', async ({ net, person }) => {
  const author = await person({ account: net.accounts[1] })
  const { page } = author
  await author.go('/recount')
  await author.connect()
  const more = async () => {
    await page.getByRole('button', { name: 'Preview' }).click()
    await expect(page.getByRole('dialog').getByLabel('Park')).toBeVisible()
    await expectAccessibleAtAnyWidth(page, 'preview')
    await page.getByRole('button', { name: 'Close' }).click()
  }
  const first = await createPoll(author, { question: 'Wher?', answers: ['Café', 'Park'], more })
  expect(first.poll.units).toBeUndefined()
  await vote(page, 'Park')
  const downloading = page.waitForEvent('download')
  await page.getByRole('button', { name: 'Add to calendar' }).click()
  expect(readFileSync(await (await downloading).path(), 'utf8')).toContain('SUMMARY:Poll closes: Wher?')
  await author.go('/')
  await expect(page.getByTestId('card-figures')).toHaveText('1 ballot. Leading: Park')

  const startLater = async () => {
    await page.getByText('Start later').click()
    await page.getByLabel('Voting starts').fill(new Date(Date.now() + 7_200_000).toISOString().slice(0, 16))
  }
  const second = await createPoll(author, { question: 'Where?', answers: ['Café', 'Park'], more: startLater })
  await author.go(first.url)
  await page.getByRole('button', { name: 'Withdraw' }).click()
  await page.getByRole('dialog').getByLabel('Reason').fill('A typo')
  await page.getByLabel('Link to its replacement').fill(second.url)
  await page.getByRole('button', { name: 'Sign and withdraw' }).click()

  const reader = await person()
  await reader.go(first.url)
  await expectResult(reader.page, [0, 1], { phase: 'withdrawn' })
  await expect(reader.page.getByTestId('withdrawal')).toContainText('A typo')
  await expect(reader.page.getByTestId('closing')).toHaveText('No longer open')
  await expect(reader.page.getByTestId('ballot')).toContainText('Park')
  await expect(reader.page.getByRole('form', { name: 'Vote' })).toHaveCount(0)
  await expectAccessibleAtAnyWidth(reader.page, 'withdrawn')
  await reader.page.getByRole('link', { name: 'Go to its replacement' }).click()
  await expect(reader.page.getByTestId('not-yet')).toContainText('Voting starts in')
})

test('a poll that is dated in the future takes no vote, which readers could lose unnoticed', async ({
  net,
  person,
}) => {
  const poll = await publishPoll(net, net.accounts[1], { timestamp: Date.now() + 3 * 86_400_000 })
  const { page, go, connect, wallet } = await person({ account: net.accounts[2] })
  await go(poll.path)
  await connect()
  await expectResult(page, [0, 0, 0])
  await expectHealth(page, 'live')
  await castVote(page, 'Lisbon')
  await expect(page.getByRole('alert')).toContainText('dated in the future')
  expect(wallet.requests.filter(({ method }) => /sign/.test(method))).toEqual([])
})

test('the front page lists what waits for my vote, and reminds me if I ask', async ({ net, person }) => {
  const account = net.accounts[2]
  const { token, governor } = await makeSpace(net, [account])
  const { receipt } = await makeProposal(net, governor)
  // The chain's clock is some seconds ahead, and a proposal that opens while the page watches gets a reminder too.
  const opensAt = (await receipt.getBlock()).timestamp * 1000
  await expect.poll(() => Date.now()).toBeGreaterThan(opensAt)
  const address = String(token.target).toLowerCase()
  net.config.chains[0].tokens.push(address)
  const terms = { token: address, endTime: Date.now() + 1_800_000 }
  const mine = await publishPoll(net, net.accounts[0], { ...terms, question: 'For holders?', weighted: true })
  const theirs = await publishPoll(net, net.accounts[0], { ...terms, question: 'For whales?', minToken: 10n ** 21n })
  // A headless browser shows no notifications, so the page's calls are recorded.
  const prepare = (context) =>
    context.addInitScript(() => {
      window['notified'] = []
      const record = function (_, { body }) {
        window['notified'].push(body)
      }
      window.Notification = Object.assign(record, {
        permission: 'granted',
        requestPermission: async () => 'granted',
      }) as never
    })
  const user = await person({ account, prepare })
  const { page } = user
  for (const poll of [theirs, mine]) {
    await user.go(poll.path)
    await expectResult(page, [0, 0, 0])
  }
  await user.connect()
  await user.go('/')
  const rows = page.getByTestId('awaited').getByRole('listitem')
  await expect(rows).toHaveText([/For holders\?.*Poll/, /Proposal/])
  await expectAccessibleAtAnyWidth(page, 'awaited')
  expect(await page.evaluate('notified')).toEqual([])
  await page.getByRole('button', { name: 'Remind me' }).click()
  await expect.poll(() => page.evaluate('notified')).toEqual(['Poll closes soon: For holders?'])
  await rows.getByRole('link').first().click()
  await vote(page, 'Prague')
  await user.go('/')
  await expect(rows).toHaveText([/Proposal/])
})
