import { readFileSync } from 'node:fs'
import { takeSnapshot } from '../src/chain/power/snapshot.ts'
import { pollPath } from '../src/polls/protocol/link.ts'
import { pollTopic } from '../src/polls/protocol/topic.ts'
import { decodeMessage } from '../src/polls/protocol/wire.ts'
import { sealedTerms } from '../src/polls/testing/sealed.ts'
import { makePoll } from '../src/polls/testing/signed.ts'
import { storedText } from './support/disk.ts'
import { tokens } from './support/network.ts'
import { createPoll, deployToken, expectResult, publishPoll, vote } from './support/polls.ts'
import { expectAccessibleAtAnyWidth } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'beacon', 'page'] })

test('three vote in secret, all agree after the round, and a newcomer recounts with the beacon off', async ({
  net,
  person,
}) => {
  test.setTimeout(300_000)
  const accounts = net.accounts.slice(1, 4)
  const token = await deployToken(net, accounts, tokens(1250))
  const people = await Promise.all(accounts.map((account) => person({ account })))
  const [author] = people
  for (const one of people) {
    await one.go('/recount')
    await one.connect()
  }
  const terms = sealedTerms(Date.now() + 35_000, { symbol: 'CLUB', decimals: 18 })
  const poll = await publishPoll(net, accounts[0], { token: token.at, weighted: true, ...terms })
  const answers = ['Prague', 'Prague', 'Online']
  await Promise.all(
    people.map(async ({ go, page }, index) => {
      await go(poll.path)
      await page.getByText('Add a reason').click()
      await page.getByLabel('Reason').fill('hush '.repeat(1 + 20 * index))
      await vote(page, answers[index])
    }),
  )
  const prompt = JSON.stringify(author.wallet.requests.findLast(({ method }) => method === 'eth_signTypedData_v4'))
  for (const words of ['Prague', '1,250 CLUB', ' UTC']) expect(prompt).toContain(words)
  await expect(author.page.getByTestId('result')).toContainText('3 ballots, 3,750 CLUB')
  await expect(author.page.getByTestId('ballot')).toHaveText(Array(3).fill(/Sealed/))
  await expect(author.page.getByTestId('my-vote')).toContainText('Prague')

  const traffic = (await net.archive('waku1', pollTopic(poll))).map(({ payload }) => Buffer.from(payload))
  const cast = traffic.filter((payload) => decodeMessage(poll.id, payload).ballots.length === 1)
  expect(cast.length).toBeGreaterThanOrEqual(3)
  expect(new Set(cast.map(({ length }) => length)).size).toBe(1)
  for (const payload of cast) expect(payload.toString('latin1')).not.toMatch(/hush|Prague|Online/)
  await expect.poll(() => storedText(author.page)).toContain(accounts[2].address.toLowerCase())
  expect(await storedText(author.page)).not.toMatch(/hush|"choice":\[\d|"salt"/)
  await expectAccessibleAtAnyWidth(author.page, 'sealed')

  const scores = [0n, tokens(2500), tokens(1250)]
  for (const { page } of people) await expectResult(page, scores, { phase: 'closed' })
  await expect(author.page.getByTestId('ballots')).toContainText('hush')
  await author.page.getByRole('button', { name: 'Certify', exact: true }).click()
  await expectResult(people[2].page, scores, { phase: 'certified' })
  const downloading = people[2].page.waitForEvent('download')
  await people[2].page.getByRole('button', { name: 'Result file' }).click()
  const file = await (await downloading).path()
  expect(JSON.parse(readFileSync(file, 'utf8')).version).toBe(2)

  await net.command('service beacon off')
  const newcomer = await person()
  await newcomer.go('/recount')
  await newcomer.page.getByLabel('Result file').setInputFiles(file)
  await expect(newcomer.page.getByTestId('recount')).toContainText('agrees with the file')
  await expect(newcomer.page.getByTestId('verified')).toContainText('has opened 3 ballots')
  await newcomer.go(poll.path)
  await expectResult(newcomer.page, scores, { phase: 'certified' })
  const published = async () =>
    (await net.archive('waku1', pollTopic(poll))).map(
      ({ payload }) => decodeMessage(poll.id, payload).ballotKeys?.length,
    )
  await expect.poll(published).toContain(2 + 3 * 48)
})

test('the form seals to the site’s beacon, and nobody can vote under another', async ({ net, person }) => {
  const user = await person({ account: net.accounts[1] })
  await user.go('/recount')
  await user.connect()
  const { poll } = await createPoll(user, {
    question: 'In secret?',
    answers: ['Yes', 'No'],
    more: (page) => page.getByLabel('Seal the ballots').check(),
  })
  expect(poll.seal.publicKey).toBe(net.config.beacons[0].publicKey)
  await vote(user.page, 'No')
  await user.page.reload()
  await expect(user.page.getByTestId('my-vote')).toContainText('Sealed')

  const terms = sealedTerms(Date.now() + 3_600_000)
  const seal = { ...terms.seal, publicKey: `0x${'aa'.repeat(96)}` }
  await user.go(
    pollPath(makePoll(net.accounts[2], { ...(await takeSnapshot(31337, undefined, 'balance')), ...terms, seal })),
  )
  await expect(user.page.getByTestId('unknown-beacon')).toBeVisible()
  await expect(user.page.getByRole('form', { name: 'Vote' })).toHaveCount(0)
})
