import { once } from 'node:events'
import { join } from 'node:path'
import { chromium, type Page } from '@playwright/test'
import { proposalPath } from '../../../../src/proposals/protocol/link.ts'
import { launchOptions } from '../../../support/chromium.ts'
import { castVote } from '../../../support/polls.ts'
import { castVote as castProposalVote } from '../../../support/proposals.ts'
import { installWallet } from '../../../wallet/index.ts'
import { nameOf, type View } from '../checks.ts'
import type { Venue } from '../venue.ts'
import { haltedWord, installStorage } from './page-machine.ts'
import { installClock, type Chatter, type Complain, type Trouble } from './participant.ts'

/** In the page. */
declare const machine: { clock: ReturnType<typeof installClock>; storage: ReturnType<typeof installStorage> }

const supports = ['Against', 'For', 'Abstain']

/** Someone who uses the production build in Chromium, with a profile on disk, and does one thing at a time. */
export class Browser implements Chatter {
  readonly name = 'browser'
  readonly account: string
  /** The addresses and the ids of the groups that it talks with. */
  readonly conversations: string[] = []
  readonly #venue: Venue
  readonly #profile: string
  readonly #complain: Complain
  #page?: Page
  #turn: Promise<unknown> = Promise.resolve()
  #clockErrorMs = 0
  #hasVoted = false
  #isClosed = false

  constructor(venue: Venue, folder: string, complain: Complain) {
    this.account = venue.browserWallet.address.toLowerCase()
    this.#venue = venue
    this.#profile = join(folder, 'profile')
    this.#complain = complain
  }

  async start() {
    const { net, browserWallet } = this.#venue
    const options = { ...launchOptions(), locale: 'en-US', timezoneId: 'UTC', serviceWorkers: 'block' as const }
    const context = await chromium.launchPersistentContext(this.#profile, options)
    const page = (this.#page = context.pages()[0])
    if (this.#isClosed) return context.close()
    context.setDefaultTimeout(180_000)
    context.on('weberror', (error) => this.#complain(`An uncaught error in the browser: ${error.error().stack}`))
    await installWallet(context, { privateKey: browserWallet.privateKey, chainUrl: net.chainUrl })
    await context.addInitScript(
      `window.machine = { clock: (${installClock})(${this.#clockErrorMs}), storage: (${installStorage})('${haltedWord}') }`,
    )
    await page.goto(`${net.pageUrl}/#/settings`)
    await page.getByTestId('wallet').click()
    await page
      .getByRole('dialog')
      .getByRole('button', { name: /wallet/i })
      .click()
    await page.getByTestId('wallet').filter({ hasText: 'Your account' }).waitFor()
  }

  turnChatOn() {
    return this.#at('/chat', async (page) => {
      await page.getByRole('button', { name: 'Turn on chat' }).click()
      await page.getByLabel('Search messages').waitFor({ state: 'attached' })
    })
  }

  join(group: string, size: number) {
    this.conversations.push(group)
    return this.#at(`/chat/${group}`, async (page) => {
      await page.getByRole('button', { name: 'Accept' }).click()
      await page.getByRole('button', { name: `${size} members` }).waitFor()
    })
  }

  say(peer: string, text: string) {
    return this.#at(`/chat/${peer}`, async (page) => {
      await page.getByRole('textbox', { name: 'Message' }).fill(text)
      await page.getByRole('textbox', { name: 'Message' }).press('Enter')
      await page.getByTestId('message').getByText(text, { exact: true }).first().waitFor()
      return true
    })
  }

  cast(choice: number) {
    const { path, poll } = this.#venue.poll
    return this.#at(path, async (page) => {
      if (this.#hasVoted) await page.getByRole('button', { name: 'Change vote' }).click()
      this.#hasVoted = true
      await castVote(page, poll.answers[choice])
      await page.getByTestId('my-vote').filter({ hasText: poll.answers[choice] }).waitFor()
    })
  }

  voteOnProposal(support: number) {
    return this.#at(proposalPath(this.#venue.proposal), async (page) => {
      await castProposalVote(page, supports[support])
      await page.getByTestId('my-vote').waitFor()
    })
  }

  async shiftClock(errorMs: number): Promise<Trouble> {
    const set = (errorMs: number) =>
      this.#inTurn((page) => {
        this.#clockErrorMs = errorMs
        return page.evaluate((errorMs) => void Object.assign(machine.clock, { errorMs, wrongReads: 0 }), errorMs)
      })
    await set(errorMs)
    return {
      tookEffect: () => this.#inTurn((page) => page.evaluate(() => machine.clock.wrongReads > 0)),
      end: () => set(0),
    }
  }

  async fillStorage(): Promise<Trouble> {
    const page = this.#page!
    const set = (full: boolean) =>
      page.evaluate((full) => void Object.assign(machine.storage, { full, refusals: 0 }), full)
    await set(true)
    return {
      tookEffect: () => page.evaluate(() => machine.storage.refusals > 0),
      end: () => set(false).then(() => page.getByTestId('disk').waitFor({ state: 'hidden' })),
    }
  }

  /** It holds the turn until the browser is back, so that nothing is typed into one that is gone. */
  killInWrite(writesFirst: number): Promise<Trouble> {
    return new Promise((begun, failed) => {
      const ended = Promise.withResolvers<void>()
      const isBack = this.#inTurn(async (page) => {
        await this.#kill(page, writesFirst)
        begun({ tookEffect: () => true, end: () => (ended.resolve(), isBack) })
        await ended.promise
        await this.start()
      })
      isBack.catch(failed)
    })
  }

  async view(): Promise<View> {
    const items: string[] = []
    for (const peer of this.conversations) {
      const texts = await this.#at(`/chat/${peer}`, async (page) => {
        await page.getByRole('textbox', { name: 'Message' }).waitFor()
        return page.getByTestId('message').getByTestId('text').allInnerTexts()
      })
      items.push(...texts.map((text) => nameOf.text(text.trim())))
    }
    const figure = async (page: Page, testId: string, name: string) =>
      Number(await page.getByTestId(testId).getAttribute(`data-${name}`))
    const poll = await this.#at(this.#venue.poll.path, (page) =>
      Promise.all([0, 1, 2].map((answer) => figure(page, `score-${answer}`, 'score'))),
    )
    const total = async (page: Page, testId: string) =>
      (await figure(page, testId, 'committed')) + (await figure(page, testId, 'uncommitted'))
    const proposal = await this.#at(proposalPath(this.#venue.proposal), (page) =>
      Promise.all(supports.map((support) => total(page, `total-${support}`))),
    )
    return { name: this.name, items, totals: { poll, proposal } }
  }

  async close() {
    this.#isClosed = true
    await this.#page?.context().close()
  }

  async #kill(page: Page, writesFirst: number) {
    const browser = page.context().browser()!
    const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
    const halted = page.waitForEvent('console', (message) => message.text() === haltedWord)
    const arm = async (writesFirst: number) => {
      // The page shows a text a moment before it has handed it to the disk.
      await new Promise((resolve) => setTimeout(resolve, 1000))
      machine.storage.haltAfter = writesFirst
    }
    await Promise.all([page.evaluate(arm, writesFirst), halted])
    const gone = once(browser, 'disconnected')
    // Playwright starts Chromium as the leader of a process group, which holds its other processes too.
    process.kill(-processInfo.find(({ type }) => type === 'browser')!.id, 'SIGKILL')
    await gone
  }

  #inTurn<T>(work: (page: Page) => Promise<T>): Promise<T> {
    return (this.#turn = this.#turn.then(() => work(this.#page!)))
  }

  /** Goes by way of another page, so that `work` cannot meet the fields of the last one. */
  #at<T>(path: string, work: (page: Page) => Promise<T>): Promise<T> {
    return this.#inTurn(async (page) => {
      const go = (path: string) => page.evaluate((path) => void (location.hash = path), path)
      if (!page.url().endsWith(path)) {
        await go('/settings')
        await page.getByRole('heading', { level: 1, name: 'Settings' }).waitFor()
        await go(path)
      }
      return work(page)
    })
  }
}
