import { expect, type Page } from '@playwright/test'
import type { Wallet } from 'ethers'
import { boardTopic, type Board } from '../../src/community/protocol/board.ts'
import type { Item } from '../../src/community/protocol/items.ts'
import { encodeBundle } from '../../src/community/protocol/wire.ts'
import { writerOf } from '../../src/community/testing/items.ts'
import type { Network } from './network.ts'
import { castVote, expectPhase, passTime, startCommit } from './proposals.ts'

export const spaceOf = ({ target }: { target: unknown }) => ({ chainId: 31337, address: String(target).toLowerCase() })
export const writer = (net: Network, account: Wallet) => writerOf(net.config.appName, account)

export function publishItems(net: Network, board: Board, ...items: Item[]) {
  return net.client().publish(boardTopic(net.config.appName, board), encodeBundle(items))
}

/** Takes the proposal that the page has just made through a free vote, a commit and its execution. */
export async function passOpenProposal(net: Network, page: Page, sentence: string) {
  await page
    .getByRole('dialog', { name: /ready to share/ })
    .getByRole('button', { name: 'Close' })
    .click()
  await expect(page.getByTestId('action')).toContainText(sentence)
  await passTime(net, 2)
  await castVote(page, 'For')
  await startCommit(page)
  await expect(page.getByTestId('my-vote')).toHaveAttribute('data-state', 'committed')
  await passTime(net, 86_400 + 3700)
  await page.reload()
  await page.getByRole('button', { name: 'Execute' }).click()
  await expectPhase(page, 'executed')
}
