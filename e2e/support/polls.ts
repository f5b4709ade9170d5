import { expect, type Page } from '@playwright/test'
import type { Wallet } from 'ethers'
import { takeSnapshot } from '../../src/chain/power/snapshot.ts'
import * as PlainToken from '../../src/contracts/generated/PlainToken.ts'
import type { Ballot } from '../../src/polls/protocol/ballot.ts'
import { decodeLink, pollPath, type PollLink } from '../../src/polls/protocol/link.ts'
import type { PollTerms } from '../../src/polls/protocol/poll.ts'
import { makePoll } from '../../src/polls/testing/signed.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { encodeMessage } from '../../src/polls/protocol/wire.ts'
import type { Network } from './network.ts'
import type { Person } from './test.ts'

/** A plain ERC-20 with 18 decimals, of which each holder has `amount` base units. */
export async function deployToken(net: Network, holders: { address: string }[], amount: bigint) {
  const token = await net.deploy(PlainToken, 'Club Token', 'CLUB', 18)
  await (
    await token.mintMany(
      holders.map(({ address }) => address),
      amount,
    )
  ).wait()
  return Object.assign(token, { at: (await token.getAddress()).toLowerCase() })
}

/** Makes a poll from outside the page, for terms that the form does not offer, such as a close in seconds. */
export async function publishPoll(net: Network, author: Wallet, terms: Partial<PollTerms> = {}) {
  const snapshot = await takeSnapshot(31337, terms.token, terms.source ?? 'balance')
  const link = makePoll(author, { ...snapshot, ...terms })
  await net.client().publish(pollTopic(link), encodeMessage(link.id, { opening: link.poll }))
  return { ...link, path: pollPath(link) }
}

/** One message for each ballot. */
export function publishBallots(net: Network, link: PollLink, ballots: Ballot[]) {
  return net
    .client()
    .publish(pollTopic(link), ...ballots.map((ballot) => encodeMessage(link.id, { ballots: [ballot] })))
}

export interface PollFields {
  question: string
  answers: string[]
  description?: string
  /** Without one, any wallet votes. */
  token?: string
  /** Whatever else the test sets in the form. */
  more?(page: Page): Promise<unknown>
}

export async function fillPoll({ page, go }: Person, { question, answers, description, token, more }: PollFields) {
  await go('/new-poll')
  await page.getByLabel('Question').fill(question)
  if (description) await page.getByLabel('Description').fill(description)
  for (const [index, answer] of answers.entries()) {
    if (index >= 2) await page.getByRole('button', { name: 'Add an answer' }).click()
    await page.getByLabel(`Answer ${index + 1}`, { exact: true }).fill(answer)
  }
  if (token) await page.getByLabel('Token address').fill(token)
  else await page.getByLabel('Any wallet').check()
  await more?.(page)
}

/** Makes a poll through the form, with a connected wallet, and takes its whole link from the Share dialog. */
export async function createPoll(person: Person, fields: PollFields) {
  const { page } = person
  await fillPoll(person, fields)
  await page.getByRole('button', { name: 'Create poll' }).click()
  const link = page.getByRole('dialog').getByLabel('Link', { exact: true })
  await link.waitFor()
  for (const offer of await page.getByLabel('Put the whole poll in the address').all()) await offer.check()
  const url = await link.inputValue()
  await page.getByRole('button', { name: 'Close' }).click()
  return { url, ...decodeLink(url.split('#/poll/')[1]) }
}

export async function castVote(page: Page, answer: string) {
  await page.getByRole('form', { name: 'Vote' }).getByLabel(answer, { exact: true }).check()
  await page.getByRole('button', { name: 'Vote', exact: true }).click()
}

export function expectDelivery(page: Page, state: string) {
  return expect(page.getByTestId('my-vote').getByTestId('delivery')).toHaveAttribute('data-state', state)
}

/** Votes with a connected wallet, and waits until the page says that the ballot is stored. */
export async function vote(page: Page, answer: string) {
  await castVote(page, answer)
  await expectDelivery(page, 'stored')
}

/** Waits until the page shows exactly these scores, in the order of the answers. By default, as complete. */
export async function expectResult(page: Page, scores: (bigint | number)[], { phase = 'open', complete = true } = {}) {
  const read = () =>
    page.getByTestId('result').evaluate((result: HTMLElement) => ({
      phase: result.dataset.phase,
      complete: result.dataset.complete === 'true',
      scores: [...result.querySelectorAll<HTMLElement>('[data-score]')]
        .sort((a, b) => a.dataset.testid!.localeCompare(b.dataset.testid!, 'en', { numeric: true }))
        .map((row) => row.dataset.score),
    }))
  await expect
    .poll(read, { timeout: 120_000, intervals: [250] })
    .toEqual({ phase, complete, scores: scores.map(String) })
}
