import { readFile } from 'node:fs/promises'
import { distributorAddress } from '../src/contracts/factories.ts'
import { compileStrictToken } from '../src/tokens/testing/strict-token.ts'
import { expectAccessible } from './support/accessible.ts'
import { expect, testOn } from './support/test.ts'
import { balancesOf, button, expectAlert, holdAfter, listField } from './support/tokens.ts'
import { makeToken, order, prompts, spaceOf, strangers, uploadList } from './support/tokens.ts'

const test = testOn()

test('a refused list resumes in another tab, pays nobody twice, and repeats only on purpose', async ({
  net,
  person,
}) => {
  const alice = await net.newAccount(10)
  const token = await makeToken(net, alice, 1000)
  const members = strangers(120, 'tabs')
  const rows = [...members, members[0]].map((address) => `${address};2`)
  const a = await person({ account: alice })
  await a.go(`${spaceOf(token)}/distribute`)
  await a.connect()
  const [first, second] = [a.page, await a.context.newPage()]
  await second.goto(first.url())
  await uploadList(first, rows.join('\r\n'))
  await uploadList(second, rows.toReversed().join('\n'))
  await expect(first.getByRole('table', { name: 'Repeated addresses' })).toContainText(/on 2 rows\s*4 PTS/)
  await expect(button(second, 'Send 121 payments')).toBeEnabled()

  const lastBatch = holdAfter(a, 2)
  await button(first, 'Send 121 payments').click()
  await lastBatch.asked
  await button(second, 'Send 121 payments').click()
  await expectAlert(second, 'being sent in another tab')
  lastBatch.reject()
  await expect(button(first, 'Resume')).toBeVisible()
  await expect(first.getByTestId('paid')).toHaveText('100 of 121 payments made')
  const [saved] = await Promise.all([first.waitForEvent('download'), button(first, 'Download unpaid rows').click()])
  const unpaid = (await readFile(await saved.path(), 'utf8')).match(/0x\w+/g)!
  expect(await balancesOf(token, unpaid)).toEqual(Array(21).fill(0n))

  await button(second, 'Send 121 payments').click()
  for (const tab of [second, first]) await expect(tab.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  const shares = members.map((_, index) => (index === 0 ? 4n : 2n))
  expect(await balancesOf(token, members)).toEqual(shares)
  expect(prompts(a)).toBe(4)

  await button(first, 'Send another list').click()
  await uploadList(first, rows.join('\n'))
  await expect(first.getByText('You have already paid this list in full, once.')).toBeVisible()
  await expect(button(first, 'Send 121 payments')).toBeDisabled()
  await expectAccessible(first)
  await first.getByLabel('Pay everyone on it again').check()
  await button(first, 'Send 121 payments').click()
  await expect(first.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, members)).toEqual(shares.map((share) => 2n * share))
})

test('10,000 rows are previewed a page at a time, and more is refused', async ({ net, person }) => {
  const a = await person({ account: net.accounts[0] })
  const { page } = a
  await a.go(`/space/31337/${net.samples.token}/distribute`)
  await a.connect()
  const rows = strangers(10_001, 'many').map((address) => `${address},0.25`)
  await page.getByLabel(listField).evaluate((field, text) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', text)
    field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }))
  }, rows.slice(1).join('\n'))
  await expect(page.getByTestId('total')).toHaveText('2,500 SAMPLE')
  await expect(button(page, 'Send 10,000 payments')).toBeEnabled()
  await expect(page.getByRole('row')).toHaveCount(11)
  await button(page, 'Next').click()
  await expect(page.getByRole('row').nth(1)).toContainText(rows[11].slice(0, 6))

  await uploadList(page, rows.join('\n'))
  await expectAlert(page, 'more than 10,000 rows')
  await uploadList(page, rows[0].padEnd(5 * 2 ** 20 + 1))
  await expectAlert(page, 'larger than 5 MB')
  await expect(page.getByRole('region', { name: 'Preview' })).toBeHidden()
})

test('a token that needs approvals cleared, bars a recipient and returns false is handled', async ({ net, person }) => {
  const alice = await net.newAccount(1)
  const [bob, barred] = strangers(2, 'strict')
  const token = await net.deploy(compileStrictToken())
  await (await token.mint(alice.address, 10_000_000)).wait()
  await (await token.bar(barred, true)).wait()
  await (await token.connect(alice).approve(distributorAddress, 1)).wait()
  const a = await person({ account: alice })
  const { page } = a
  await a.go(spaceOf(token))
  await a.connect()
  await order(page, 'Send', { Recipient: barred, Amount: '1' })
  await expectAlert(page, 'The token would refuse this')
  await button(page, 'Close').click()
  expect(prompts(a)).toBe(0)
  await order(page, 'Approve', { Spender: distributorAddress, Amount: '0.5' })
  await expect(page.getByRole('list', { name: 'Approvals' })).toContainText('may spend 0.5 STRICT')
  expect(prompts(a)).toBe(2)

  await page.getByRole('link', { name: 'Hand out' }).click()
  await page.getByLabel(listField).fill(`${bob},1.000001\n${barred},2`)
  await expect(page.getByRole('region', { name: 'Preview' })).toContainText('2 approvals')
  await button(page, 'Send 2 payments').click()
  await expectAlert(page, /would refuse batch 1.*row 2.*barred/)
  await (await token.bar(barred, false)).wait()
  await button(page, 'Resume').click()
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, [bob, barred])).toEqual([1_000_001n, 2_000_000n])
  expect(prompts(a)).toBe(5)
})
