import { expect, type Page } from '@playwright/test'
import { Contract, dataSlice, getAddress, id, type Wallet } from 'ethers'
import { newestFactory } from '../../src/contracts/factories.ts'
import * as SpaceFactory from '../../src/contracts/generated/SpaceFactory.ts'
import * as SpaceToken from '../../src/contracts/generated/SpaceToken.ts'
import type { Network } from './network.ts'
import type { Person } from './test.ts'

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true })
export const spaceOf = (token: Contract) => `/space/31337/${String(token.target).toLowerCase()}`
export const listField = 'Addresses and amounts'
export const expectAlert = (page: Page, text: string | RegExp) =>
  expect(page.getByRole('alert').filter({ hasText: text })).toBeVisible()

/** Addresses that nobody has the key of. */
export function strangers(count: number, seed: string) {
  return Array.from({ length: count }, (_, index) => getAddress(dataSlice(id(`${seed} ${index}`), 12)))
}

export function prompts({ wallet }: Person) {
  return wallet.requests.filter(({ method }) => method === 'eth_sendTransaction').length
}

export function expectTransaction(page: Page, state: string) {
  return expect(page.getByTestId('transaction')).toHaveAttribute('data-state', state)
}

/** Oldest first. */
export async function tokensMadeBy(net: Network, { address }: { address: string }): Promise<Contract[]> {
  const [spaces] = await new Contract(newestFactory.address, SpaceFactory.abi, net.provider).spacesOf(address, 0, 100)
  return [...spaces].map(({ token }) => new Contract(token, SpaceToken.abi, net.provider))
}

/** Makes a token with no decimals from outside the page. */
export async function makeToken(net: Network, creator: Wallet, supply: number) {
  const factory = new Contract(newestFactory.address, SpaceFactory.abi, creator)
  await (await factory.createSpace(['Points', 'PTS', 0, supply, false, 0], [600, 60, 400, 1])).wait()
  return (await tokensMadeBy(net, creator)).at(-1)!
}

/** Types into the fields of a form, by their labels. */
export async function fill(page: Page, fields: Record<string, string>) {
  for (const [label, text] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(text)
}

/** Opens one of a space's dialogs, fills it in and submits it. */
export async function order(page: Page, action: string, fields: Record<string, string> = {}) {
  await button(page, action).click()
  await fill(page, fields)
  await button(page, 'Confirm').click()
}

export async function expectHolding(page: Page, balance: string, power?: string) {
  const mine = page.getByRole('region', { name: 'Your tokens' })
  await expect(page.getByRole('dialog')).toBeHidden()
  await expect(mine.getByTestId('balance')).toHaveText(balance)
  if (power) await expect(mine.getByTestId('voting-power')).toHaveText(power)
}

export function uploadList(page: Page, text: string) {
  return page
    .getByLabel('Choose a file')
    .setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(text) })
}

/** Lets `count` transactions through, and leaves the next one open in the wallet. */
export function holdAfter({ wallet }: Person, count: number) {
  for (let index = 0; index < count; index++) wallet.holdNext('eth_sendTransaction').release()
  return wallet.holdNext('eth_sendTransaction')
}

export async function balancesOf(token: Contract, holders: string[]): Promise<bigint[]> {
  const balances = []
  for (const holder of holders) balances.push(await token.balanceOf(holder))
  return balances
}
