import type { Locator, Page } from '@playwright/test'

/** `clear` and `type` go through these. */
const typingActions = ['fill', 'press', 'pressSequentially'] as const
let isGuarded = false

/**
 * Makes every locator wait with its typing until no modal dialog covers its element. Playwright does so only for a
 * click. Behind a dialog, such as one that closes after a save, it types into nothing and reports no error.
 */
export function guardTyping(page: Page): void {
  if (isGuarded) return
  isGuarded = true
  const locators = Object.getPrototypeOf(page.locator('html'))
  for (const name of typingActions) {
    const action = locators[name]
    locators[name] = async function (this: Locator, text: string, options?: { timeout?: number }) {
      await this.waitForFunction(
        (element) => !!element.closest(':modal') || !element.ownerDocument.querySelector(':modal'),
        undefined,
        { timeout: options?.timeout },
      )
      return action.call(this, text, options)
    }
  }
}
