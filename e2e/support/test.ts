import { setTimeout } from 'node:timers/promises'
import { test as base, expect, type BrowserContext, type BrowserContextOptions, type Page } from '@playwright/test'
import type { DevnetOptions } from '../../src/devnet/index.ts'
import { installWallet, type TestWallet } from '../wallet/index.ts'
import { undeclaredKeys } from './disk.ts'
import { startNetwork, type Network } from './network.ts'
import { guardTyping } from './typing.ts'

export { expect }

export interface Person {
  page: Page
  context: BrowserContext
  wallet: TestWallet
  /** Opens a route, such as `/new-poll`, or a whole link. */
  go(path: string): Promise<void>
  /** Connects the wallet through the header. */
  connect(): Promise<void>
}

export interface PersonOptions extends BrowserContextOptions {
  /** Without one, the browser has no wallet. */
  account?: { privateKey: string }
  walletOptions?: Partial<Parameters<typeof installWallet>[1]>
  /** Runs before the first page opens. */
  prepare?(context: BrowserContext): Promise<unknown>
}

/** Sets a person up in a browser context. Uncaught errors in its pages are added to `errors`. */
export async function settle(context: BrowserContext, net: Network, options: PersonOptions, errors: string[] = []) {
  const { account, walletOptions, prepare } = options
  context.on('weberror', (error) => errors.push(error.error().stack || error.error().message))
  const wallet =
    account &&
    (await installWallet(context, { privateKey: account.privateKey, chainUrl: net.chainUrl, ...walletOptions }))
  await prepare?.(context)
  const person: Person = {
    context,
    wallet: wallet!,
    page: await context.newPage(),
    go: async (path) => void (await person.page.goto(path.startsWith('/') ? `${net.pageUrl}/#${path}` : path)),
    async connect() {
      await person.page.getByTestId('wallet').click()
      await person.page
        .getByRole('dialog')
        .getByRole('button', { name: walletOptions?.name ?? /wallet/i })
        .click()
      await expect(person.page.getByTestId('wallet')).toContainText('Your account')
    },
  }
  guardTyping(person.page)
  return person
}

/**
 * The `test` of a spec whose tests share one local network. `person(options)` opens a separate browser profile.
 * An uncaught error in any page fails the test, and so does a stored key that no feature declares.
 */
export function testOn(options: DevnetOptions = {}) {
  return base.extend<{ person: (options?: PersonOptions) => Promise<Person> }, { net: Network }>({
    net: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
      async ({}, use) => {
        const net = await startNetwork(options)
        await use(net)
        await net.close()
      },
      { scope: 'worker', timeout: 180_000 },
    ],
    person: async ({ browser, net }, use) => {
      const contexts: BrowserContext[] = []
      const errors: string[] = []
      await use(async (options = {}) => {
        const { account, walletOptions, prepare, ...contextOptions } = options
        const context = await browser.newContext({
          locale: 'en-US',
          timezoneId: 'UTC',
          serviceWorkers: 'block',
          ...contextOptions,
        })
        contexts.push(context)
        return settle(context, net, options, errors)
      })
      // A page that is frozen or denied its storage has no keys to show.
      const keysOf = (page: Page) => Promise.race([undeclaredKeys(page).catch(() => []), setTimeout(5000, [])])
      const undeclared = await Promise.all(
        contexts.flatMap((context) =>
          context
            .pages()
            .filter((page) => page.url().startsWith('http'))
            .map(keysOf),
        ),
      )
      await Promise.all(contexts.map((context) => context.close()))
      expect(errors).toEqual([])
      expect(undeclared.flat(), 'stored keys that no records.ts declares').toEqual([])
    },
  })
}
