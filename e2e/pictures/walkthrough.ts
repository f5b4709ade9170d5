// What `npm run pictures` runs: it follows docs/walkthrough.md in the real page, and saves that page's pictures.
import { join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { tokens } from '../support/network.ts'
import { expectResult, fillPoll, vote } from '../support/polls.ts'
import { expect, testOn } from '../support/test.ts'
import { button, fill, listField, tokensMadeBy } from '../support/tokens.ts'

const test = testOn()
const folder = join(import.meta.dirname, '../../docs/pictures')

async function picture(subject: Page | Locator, name: string) {
  if ('mouse' in subject) await subject.evaluate(() => scrollTo(0, 0))
  await subject.screenshot({ path: join(folder, `${name}.png`), animations: 'disabled' })
}

test('from a new token to a certified vote', async ({ net, person }) => {
  const [founder, ...members] = net.accounts
  const author = await person({ account: founder, viewport: { width: 1000, height: 760 } })
  const { page } = author
  await author.go('/new-token')
  await author.connect()
  await fill(page, { Name: 'Garden Club', Symbol: 'GARDEN', Supply: '1000' })
  await expect(page.getByTestId('cost')).toContainText('Network fee')
  await picture(page, 'new-token')
  await button(page, 'Create token').click()
  await page.getByRole('link', { name: 'Open the space' }).click()
  const token = (await tokensMadeBy(net, founder)).at(-1)!

  await page.getByRole('link', { name: 'Hand out' }).click()
  const rows = [300, 250, 200].map((amount, index) => `${members[index].address}, ${amount}`)
  await page.getByLabel(listField).fill(rows.join('\n'))
  await expect(page.getByTestId('cost')).toContainText('Network fee')
  await picture(page.getByRole('main'), 'hand-out')
  await button(page, 'Send 3 payments').click()
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()

  // The form takes whole minutes, and the browsers' time zone is UTC.
  const closes = new Date(Date.now() + 135_000).toISOString().slice(0, 16)
  const terms = { question: 'What shall we plant?', answers: ['Roses', 'Beans'], token: String(token.target) }
  await fillPoll(author, { ...terms, more: () => page.getByLabel('Closes').fill(closes) })
  await button(page, 'Create poll').click()
  const link = await page.getByRole('dialog').getByLabel('Link', { exact: true }).inputValue()
  await page.getByRole('img', { name: /QR code/ }).waitFor()
  await picture(page, 'share')
  await button(page, 'Close').click()

  for (const [index, answer] of ['Beans', 'Roses', 'Beans'].entries()) {
    const voter = await person({ account: members[index], viewport: { width: 360, height: 760 } })
    await voter.go(link)
    await voter.connect()
    await voter.page.getByRole('form', { name: 'Vote' }).getByLabel(answer, { exact: true }).check()
    if (index === 0) await picture(voter.page, 'vote')
    await vote(voter.page, answer)
    await voter.context.close()
  }
  const scores = [tokens(250), tokens(500)]
  await expectResult(page, scores)
  await picture(page, 'open')

  await button(page, 'Certify').click({ timeout: 200_000 })
  await expectResult(page, scores, { phase: 'certified' })
  await picture(page, 'certified')
})
