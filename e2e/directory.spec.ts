import { directoryBoard, spaceKey } from '../src/community/protocol/board.ts'
import { createSpace, mined } from '../src/contracts/testing/spaces.ts'
import { passOpenProposal, publishItems, spaceOf, writer } from './support/community.ts'
import { tokens } from './support/network.ts'
import { expectAccessibleAtAnyWidth, makeSpace, passTime } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn()

test('a space is voted in, featured and voted out, and moved tokens endorse only once', async ({ net, person }) => {
  test.setTimeout(300_000)
  const [curator, holder] = net.accounts
  const [friend, witness] = [await net.newAccount(), net.accounts[2]]
  const { token, governor } = await makeSpace(net, [holder, witness])
  const chess = spaceOf(
    (await createSpace({ provider: net.provider, wallets: [holder] } as never, { name: 'Chess Circle' })).token,
  )
  const directory = spaceOf(governor).address
  net.config.chains[0].directory = directory
  const user = await person({ account: curator })
  const { page } = user
  const group = (name: string) => page.getByRole('region', { name, exact: true })
  const listing = page.getByTestId('listing')
  const openDirectory = async () => {
    await user.go('/spaces')
    await page.getByRole('link', { name: 'Endorse or propose a space' }).click()
  }

  await user.go(`/space/${spaceKey(chess)}/manage`)
  await user.connect()
  await page.getByRole('button', { name: 'Propose adding it' }).click()
  await passOpenProposal(net, page, 'Add a space to the directory')
  await user.go('/spaces')
  await expect(group('Listed')).toContainText('Chess Circle')
  await page.getByLabel('Search spaces').fill('chess')
  await expect(page.getByTestId('space-card')).toHaveCount(1)

  // A new round begins, so that the transfer below falls within it.
  const { timestamp } = (await net.provider.getBlock('latest'))!
  await passTime(net, 3610 - (timestamp % 3600))
  const board = directoryBoard(spaceOf(token), directory)
  const endorse = async (account) =>
    publishItems(net, board, await (await writer(net, account)).declare(board, 'endorse', spaceKey(chess)))
  await endorse(holder)
  await expect(group('Featured')).toContainText('Chess Circle')
  await mined((token.connect(holder) as typeof token).transfer(friend, tokens(50), { gasLimit: 1_000_000 }))
  await passTime(net, 2)
  await endorse(friend)
  // The witness's endorsement shows that the friend's has arrived too. Two holders' tokens count, not three.
  await endorse(witness)
  await openDirectory()
  await expect(listing).toHaveAttribute('data-power', String(tokens(100)))

  // In the next round the same tokens count for the friend instead.
  await passTime(net, 3600)
  await listing.getByRole('button', { name: 'Endorse' }).click()
  await expect(listing).toHaveAttribute('data-power', String(tokens(100) + (await token.getVotes(curator))))
  await expect(page.locator('nav [aria-current]')).toHaveText(['Spaces'])
  await expectAccessibleAtAnyWidth(page, 'directory')

  await listing.getByRole('button', { name: 'Propose removing' }).click()
  await passOpenProposal(net, page, 'Remove a space from the directory')
  await openDirectory()
  await expect(page.getByText('No space is listed yet')).toBeVisible()
})
