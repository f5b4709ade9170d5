import { randomInt } from 'node:crypto'
import { expect, test, type Page } from '@playwright/test'
import { Contract, hexlify, randomBytes } from 'ethers'
import type { SignedBallot } from '../../src/contracts/ballots.ts'
import type { Evm } from '../../src/contracts/testing/evm.ts'
import { createSpace, deployContracts, mined, propose, type Version } from '../../src/contracts/testing/spaces.ts'
import { proposalPath, toProposalId } from '../../src/proposals/protocol/link.ts'
import { encodeBallots, proposalTopic } from '../../src/proposals/protocol/wire.ts'
import { expectAccessible } from './accessible.ts'
import { tokens, type Network } from './network.ts'

const asEvm = (net: Network) => ({ provider: net.provider, wallets: net.accounts }) as Evm

/** Moves the chain's clock, and no other, forward. */
export async function passTime(net: Network, seconds: number) {
  await net.provider.send('evm_increaseTime', [seconds])
  await net.provider.send('evm_mine', [])
}

/**
 * A space of 10,000 CLUB with a day to vote, half an hour's extension, an hour's delay and a quorum of 1%. Each holder has 50. The treasury has
 * 1,000 and 5 ETH, and the first account has the rest.
 */
export async function makeSpace(net: Network, holders: { address: string }[], version: Version = 2, mintable = false) {
  // Real Waku nodes remember earlier runs. The random wei give the governor, and so its topics, a new address each time.
  const settings = { quorumBps: 100, proposalThreshold: tokens(1) + BigInt(randomInt(2 ** 40)) }
  const { token, governor } = await createSpace(
    asEvm(net),
    { decimals: 18, supply: tokens(10_000), mintable },
    settings,
    version,
  )
  const { distributor } = await deployContracts(asEvm(net))
  const recipients = [governor.target, ...holders.map(({ address }) => address)]
  const amounts = [tokens(1000), ...holders.map(() => tokens(50))]
  await mined(token.approve(distributor, tokens(10_000)))
  await mined(distributor.distribute(token, hexlify(randomBytes(32)), recipients, amounts, { gasLimit: 16_000_000 }))
  await mined(net.accounts[0].sendTransaction({ to: governor.target, value: tokens(5) }))
  await passTime(net, 2)
  return { token, governor, path: `/space/31337/${token.target}` }
}

/** Proposes from outside the page, as the first account. */
export async function makeProposal(net: Network, governor: Contract, options: Parameters<typeof propose>[2] = {}) {
  const made = await propose(asEvm(net), governor, options)
  const ref = { chainId: 31337, governor: String(governor.target).toLowerCase(), id: toProposalId(made.id) }
  const topic = proposalTopic(net.config.appName, ref)
  return {
    ...made,
    topic,
    path: proposalPath(ref),
    /** All in one message. */
    publish: (ballots: SignedBallot[]) => net.client().publish(topic, encodeBallots(ballots)),
  }
}

/** Fills in the vote form with a connected wallet, and sends it. */
export async function castVote(page: Page, choice: string, { way = 'Free', amount = '' } = {}) {
  const form = page.getByRole('form', { name: 'Vote' })
  await form.getByLabel(choice, { exact: true }).check()
  if (amount) {
    await form.getByRole('button', { name: 'Use less' }).click()
    await form.getByLabel('Amount').fill(amount)
  }
  await form.getByRole('radio', { name: new RegExp(`^${way}`) }).check()
  await form.getByRole('button', { name: 'Vote', exact: true }).click()
}

export async function startCommit(page: Page, button = 'Review and commit') {
  await page.getByRole('button', { name: button }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Commit', exact: true }).click()
}

/** Waits until the page shows exactly these totals, each as Against, For and Abstain, and has no doubt about them. */
export async function expectTotals(page: Page, committed: bigint[], uncommitted = [0n, 0n, 0n]) {
  const read = () =>
    page.getByTestId('totals').evaluate((panel: HTMLElement) => {
      const rows = ['Against', 'For', 'Abstain'].map(
        (choice) => panel.querySelector<HTMLElement>(`[data-testid=total-${choice}]`)!.dataset,
      )
      const [committed, uncommitted] = [rows.map((row) => row.committed), rows.map((row) => row.uncommitted)]
      return { complete: panel.dataset.complete, committed, uncommitted }
    })
  await expect
    .poll(read, { timeout: 120_000, intervals: [250] })
    .toEqual({ complete: 'true', committed: committed.map(String), uncommitted: uncommitted.map(String) })
}

export const expectMyVote = (page: Page, state: string) =>
  expect(page.getByTestId('my-vote')).toHaveAttribute('data-state', state)
export const expectPhase = (page: Page, phase: string) =>
  expect(page.getByTestId('stage')).toHaveAttribute('data-phase', phase)

/** Checks a state at a phone's width too, where nothing may stick out. */
export async function expectAccessibleAtAnyWidth(page: Page, name: string) {
  await expectAccessible(page)
  const wide = page.viewportSize()!
  for (const width of [360, wide.width]) {
    await page.setViewportSize({ ...wide, width })
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width)
    await page.screenshot({ path: test.info().outputPath(`${name}-${width}.png`), fullPage: true })
  }
}
