import { expect, type BrowserContext, type Page } from '@playwright/test'
import type { Ballot } from '../../src/polls/protocol/ballot.ts'
import { pollPath, type PollLink } from '../../src/polls/protocol/link.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { encodeMessage } from '../../src/polls/protocol/wire.ts'
import { canPush } from '../../src/waku/types.ts'
import type { Network } from './network.ts'
import { expectResult } from './polls.ts'
import { testOn, type Person, type PersonOptions } from './test.ts'

// Naming the nodes keeps them local, and so breakable, when WAKU_PEERS is set.
export const test = testOn({ only: ['page', 'rpc1', 'rpc2', 'waku1', 'waku2'] }).extend<{
  /** Opens a route in a new browser, and connects the wallet if there is one. The page must never load again. */
  visit(path: string, options?: PersonOptions): Promise<Person>
}>({
  visit: async ({ net, person }, use) => {
    let reloads = 0
    await use(async (path, options = {}) => {
      const visitor = await person(options)
      await visitor.go(path)
      visitor.page.on('load', () => reloads++)
      if (options.account) await visitor.connect()
      return visitor
    })
    await endFaults(net)
    expect(reloads).toBe(0)
  },
})

/** Waits until everyone's page shows these scores. */
export async function agree(people: Person[], scores: number[], options = {}) {
  for (const { page } of people) await expectResult(page, scores, options)
}

/** Runs a command of the prompt on both Waku nodes. `*` stands for the name. */
export async function onBothNodes(net: Network, line: string) {
  for (const node of ['waku1', 'waku2']) await net.command(line.replace('*', node))
}

export async function endFaults(net: Network) {
  await net.command('fault clear')
  const states = await net.command('service list')
  for (const name of ['waku1', 'waku2', 'rpc1', 'rpc2']) {
    if (new RegExp(`${name}\\s+off`).test(states)) await net.command(`service ${name} on`)
  }
}

export function expectHealth(page: Page, level: string) {
  return expect(page.getByTestId('health')).toHaveAttribute('data-level', level)
}

/** Sends a ballot with a stamp so old that the nodes push it and do not store it. Only a push can bring it to a page. */
export function pushOnly(net: Pick<Network, 'client'>, link: PollLink, ballot: Ballot) {
  const { node, peers } = net.client()
  const payload = encodeMessage(link.id, { ballots: [ballot] })
  for (const { address } of peers.filter(canPush)) {
    void node!.push(address, { topic: pollTopic(link), payload, timestamp: Date.now() - 30_000 })
  }
}

/** Sets the device's date wrong. Its timers run as ever. */
export function wrongClock(error: number) {
  return (context: BrowserContext) =>
    context.addInitScript((error) => {
      const now = Date.now.bind(Date)
      Date.now = () => now() + error
      window.Date = new Proxy(Date, {
        construct: (date, args) => Reflect.construct(date, args.length ? args : [Date.now()]),
      })
    }, error)
}

/** Freezes a tab as Chromium does in the background. Gives the function that wakes it. */
export async function freeze(page: Page) {
  await page.evaluate(() => document.addEventListener('freeze', () => Object.assign(window, { froze: true })))
  // A tab with emulated focus never freezes, and only Playwright's own private session can end the emulation.
  const tab = page['_connection'].toImpl(page).delegate._mainFrameSession._client
  await tab.send('Emulation.setFocusEmulationEnabled', { enabled: false })
  await tab.send('Page.setWebLifecycleState', { state: 'frozen' })
  return async () => {
    await tab.send('Page.setWebLifecycleState', { state: 'active' })
    await tab.send('Emulation.setFocusEmulationEnabled', { enabled: true })
    expect(await page.evaluate(() => 'froze' in window)).toBe(true)
  }
}

/** As a browser does when the user has blocked site data. */
export function refuseStorage(context: BrowserContext) {
  return context.addInitScript(() => {
    const refuse = () => {
      throw new DOMException('Access is denied.', 'SecurityError')
    }
    IDBFactory.prototype.open = refuse
    if (navigator.locks) navigator.locks.request = async () => refuse()
    Object.defineProperty(window, 'localStorage', { get: refuse })
  })
}

/** The values that the page has on disk under keys that start with `prefix`. */
export function savedUnder(page: Page, prefix: string) {
  return page.evaluate(async (prefix) => {
    const done = (request: IDBRequest) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = (await done(indexedDB.open('hustings'))) as IDBDatabase
    const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`)
    const values = await done(database.transaction('records').objectStore('records').getAll(range))
    database.close()
    return values as unknown[]
  }, prefix)
}

/** Presses Test connection, and waits until each node has failed at this step, or at `nothing`. */
export async function expectFindings(page: Page, step: string, cause: RegExp) {
  const findings = page.getByTestId('finding')
  await page.getByRole('button', { name: 'Test connection' }).click()
  await expect(findings).toHaveText([cause, cause])
  await expect(findings.and(page.locator(`[data-failed=${step}]`))).toHaveCount(2)
}

/** Opens each poll, and stays until its signature has been checked. */
export function openInTurn(page: Page, links: PollLink[]) {
  const stops = links.map((link) => [pollPath(link), link.poll.question])
  return page.evaluate(async (stops) => {
    const text = (selector: string) => document.querySelector(selector)?.textContent ?? ''
    for (const [path, question] of stops) {
      location.hash = path
      while (text('h1') !== question || !/Asked by(?!.*checking the signature)/s.test(text('main'))) {
        await new Promise((resolve) => setTimeout(resolve, 5))
      }
    }
  }, stops)
}
