import { expect } from '@playwright/test'
import type { Driver } from './driver.ts'

const patiently = (action: () => Promise<unknown>) => expect(action).toPass({ timeout: 90_000, intervals: [200] })

export const testId = (id: string) => `//*[@data-testid="${id}"]`
export const button = (text: string) => `//button[normalize-space()="${text}" or @aria-label="${text}"][not(@disabled)]`
/** A field by its label, or by its `aria-label`. */
export const field = (label: string) =>
  `//*[self::input or self::textarea][@aria-label="${label}" or @id=//label[normalize-space()="${label}"]/@for]`
export const option = (text: string) => `//label[.//input][contains(., "${text}")]`

/** A driver whose actions wait for the page, as a person would. */
export function userOf(driver: Driver) {
  const read = (xpath: string, property = 'textContent') =>
    driver.evaluate<string[]>(`(() => {
      const found = document.evaluate(${JSON.stringify(xpath)}, document, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE)
      return Array.from({ length: found.snapshotLength }, (_, index) => found.snapshotItem(index).${property}.trim())
    })()`)
  return {
    ...driver,
    read,
    click: (xpath: string) => patiently(() => driver.click(xpath)),
    type: (xpath: string, text: string) => patiently(() => driver.type(xpath, text)),
    /** Waits until the XPath selects exactly these texts, or with none given, anything. */
    async sees(xpath: string, texts?: string[]) {
      const shown = expect.poll(() => read(xpath), { message: `${driver.name} shows ${xpath}`, intervals: [200] })
      await (texts ? shown.toEqual(texts) : shown.not.toEqual([]))
    },
  }
}

export type User = ReturnType<typeof userOf>
