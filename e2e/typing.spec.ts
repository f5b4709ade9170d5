import { expect, test } from '@playwright/test'
import { guardTyping } from './support/typing.ts'

test('a spec types into an open dialog at once, and behind it only when it has closed', async ({ page }) => {
  guardTyping(page)
  await page.setContent('<input aria-label="Behind" value="a"><dialog><input aria-label="Inside"></dialog>')
  const [behind, inside, dialog] = [page.getByLabel('Behind'), page.getByLabel('Inside'), page.locator('dialog')]
  const steps: [type: () => Promise<void>, value: string][] = [
    [() => behind.clear(), ''],
    [() => behind.press('b'), 'b'],
    [() => behind.fill(''), ''],
    [() => behind.pressSequentially('cd'), 'cd'],
  ]
  for (const [type, value] of steps) {
    await dialog.evaluate((element: HTMLDialogElement) => element.showModal())
    await inside.fill('Open')
    await dialog.evaluate((element: HTMLDialogElement) => void setTimeout(() => element.close(), 200))
    await type()
    expect([await behind.inputValue(), await inside.inputValue()]).toEqual([value, 'Open'])
  }
})
