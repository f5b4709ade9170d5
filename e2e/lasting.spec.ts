import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { takeSnapshot } from '../src/chain/power/snapshot.ts'
import { operator } from '../src/keeper/testing/process.ts'
import { archiveName } from '../src/polls/archive/file.ts'
import { shortPath, type PollLink } from '../src/polls/protocol/link.ts'
import { announcementTopic, pollTopic, wrapPayload } from '../src/polls/protocol/topic.ts'
import { encodeMessage, encodePoll } from '../src/polls/protocol/wire.ts'
import { makeBallot, makePoll, seededWallet } from '../src/polls/testing/signed.ts'
import { until } from '../src/waku/testing/client.ts'
import { expectAccessible } from './support/accessible.ts'
import { site, startNetwork, tokens, type Network } from './support/network.ts'
import { machineNode } from './support/node.ts'
import { deployToken, expectResult, publishBallots, publishPoll, vote } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

const retentionMs = 20_000
const nodes = ['waku1', 'waku2']
const witness = seededWallet('keeper')

/** A copy of the site that names the keeper and its folder, and the packaged command to run it with. */
const test = testOn().extend<object, { folder: string; net: Network }>({
  folder: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'hustings-lasting-'))
      cpSync(site, join(folder, 'site'), { recursive: true })
      cpSync('package.json', join(folder, 'package.json'))
      execFileSync(process.execPath, ['src/release/bundle-cli.ts', join(folder, 'lib/devnet')])
      await use(folder)
      rmSync(folder, { recursive: true, force: true })
    },
    { scope: 'worker', timeout: 180_000 },
  ],
  net: [
    async ({ folder }, use) => {
      const net = await startNetwork({ site: join(folder, 'site'), retentionSeconds: retentionMs / 1000 })
      Object.assign(net.config, { witnesses: [witness.address], archives: ['./archive'] })
      await use(net)
      await net.close()
    },
    { scope: 'worker', timeout: 180_000 },
  ],
})

async function stored(net: Network, link: PollLink) {
  return (await Promise.all(nodes.map((node) => net.archive(node, pollTopic(link))))).flat()
}

// One test, so that its polls share the wait for their close.
test('with a keeper a result outlasts its voters, its author and the nodes; without one it stays incomplete', async ({
  net,
  folder,
  person,
}, info) => {
  const archive = join(folder, 'site/archive')
  const shell = operator(net.config, [machineNode, join(folder, 'lib/devnet/cli.js')])
  const keep = (...args: string[]) =>
    shell.keep(['--out', archive, ...args], { HUSTINGS_WITNESS_KEY: witness.privateKey })
  const [author, lateAuthor, ...holders] = ['author', 'late', 'a', 'b', 'c'].map(seededWallet)
  const token = await deployToken(net, [author, ...holders], tokens(10))
  const space = ['--space', `31337:${token.at}`]

  try {
    const firstRun = keep(...space)
    const [alice, bob, returning] = await Promise.all(
      [holders[0], holders[1], lateAuthor].map((account) => person({ account })),
    )
    await Promise.all([alice, bob, returning].map((one) => one.go('/settings').then(one.connect)))
    await returning.page.goto('about:blank')
    await firstRun.logs(/node-connected[^]*node-connected/)

    const endTime = Date.now() + 45_000
    const description = 'A description that no short link can hold. '.repeat(70)
    const terms = { endTime, description, token: token.at, weighted: true, visibility: 'listed' as const }
    const kept = await publishPoll(net, author, terms)
    await net.client().publish(announcementTopic(net.config.appName), encodePoll(kept.poll))
    const unkept = await publishPoll(net, lateAuthor, { endTime })
    const shortLink = shortPath(kept)

    await test.step('people vote, and close their browsers', async () => {
      const voting = [alice, bob].map(async ({ page, go, context }) => {
        await go(shortLink)
        await vote(page, 'Prague')
        await context.close()
      })
      await publishBallots(net, kept, [makeBallot(kept, holders[2], { amount: tokens(7) })])
      await publishBallots(
        net,
        unkept,
        holders.map((holder) => makeBallot(unkept, holder)),
      )
      await Promise.all(voting)
    })
    const lastVote = Date.now()
    const scores = [tokens(7), tokens(20), 0]

    await firstRun.logs(/ poll .*ballots=3/)
    await firstRun.kill('SIGKILL')
    const secretTerms = { ...(await takeSnapshot(31337, undefined, 'balance')), question: 'Whom shall we hire?' }
    const secretEnd = Math.max(endTime, Date.now() + 15_000)
    const secret = makePoll(author, { ...secretTerms, endTime: secretEnd }, new Uint8Array(32).fill(9))
    const secondRun = keep(...space, `${net.pageUrl}/#${shortPath(secret)}`)
    const message = { opening: secret.poll, ballots: [makeBallot(secret, holders[0], { choice: [2] })] }
    await net
      .client()
      .publish(pollTopic(secret), (await wrapPayload(secret, encodeMessage(secret.id, message))).payload)

    await test.step('without a keeper, an author who returns late can certify only a part', async () => {
      await until(async () => (await stored(net, unkept)).length === 0 && Date.now() > endTime)
      await returning.go(unkept.path)
      await returning.page.getByRole('button', { name: 'Sign a partial certificate' }).click()
      const reader = await person()
      await reader.go(unkept.path)
      for (const { page } of [returning, reader]) {
        await expect(page.getByTestId('result')).toContainText(/partial/i)
        await expectResult(page, [0, 0, 0], { phase: 'closed', complete: false })
        await expect(page.getByTestId('verdict')).toHaveCount(0)
      }
      await Promise.all([returning.context.close(), reader.context.close()])
    })

    await test.step('with a keeper, a newcomer gets the whole result from Waku, several retentions on', async () => {
      for (const link of [kept, secret])
        await secondRun.logs(new RegExp(`file-written file=${archiveName(link)} .*witnesses=1`))
      await until(() => Date.now() > lastVote + 3 * retentionMs)
      const newcomer = await person({
        prepare: (context) => context.route('**/archive/*', (route) => route.fulfill({ status: 404 })),
      })
      await newcomer.go(shortLink)
      await expectResult(newcomer.page, scores, { phase: 'witnessed' })
      await expect(newcomer.page.getByTestId('verdict')).toContainText('Prague')
      await newcomer.context.close()
    })

    expect(await secondRun.kill('SIGTERM')).toBe(0)
    expect(shell.output()).not.toMatch(
      new RegExp(`${witness.privateKey.slice(2)}|hire|${shortPath(secret)}| error |-failed`),
    )
    expect(readdirSync(archive).sort()).toEqual([kept, secret].map(archiveName).sort())
    const path = join(archive, archiveName(kept))
    const recount = shell.run(['recount', path, '--config', 'config.json'])
    expect(await recount.ended, recount.output).toBe(0)
    expect(recount.output).toContain('The power behind 3 ballots is as the chain has it.')
    for (const node of nodes) await net.command(`wipe ${node}`)

    await test.step('a tampered, truncated or foreign file changes nothing, and is named', async () => {
      const good = readFileSync(path, 'utf8')
      // A short link needs the text from the archive, and the whole link only the ballots.
      const cases = [
        ['damaged', good.slice(0, -200), shortLink],
        ['foreign', good.replace(kept.id, unkept.id), shortLink],
        ['altered', good.replace('"choice":[1]', '"choice":[0]'), kept.path],
      ]
      const { page, go, context } = await person({ viewport: { width: 360, height: 800 } })
      for (const [problem, text, link] of cases) {
        writeFileSync(path, text)
        await page.goto('about:blank')
        await go(link)
        await expect(page.getByTestId('archive')).toHaveAttribute('data-problem', problem)
        await expect(page.getByTestId('archive')).toContainText(archiveName(kept))
        if (link === shortLink) await expect(page.getByTestId('result')).toHaveCount(0)
        else await expectResult(page, [0, 0, 0], { phase: 'closed', complete: false })
        await expectAccessible(page)
        await page.screenshot({ path: info.outputPath(`${problem}.png`) })
      }
      await context.close()
      writeFileSync(path, good)
    })

    await test.step('with every node wiped and the keeper off, short links open from the archive', async () => {
      expect([...(await stored(net, kept)), ...(await stored(net, secret))]).toEqual([])
      const { page, go } = await person()
      await go(shortLink)
      await expectResult(page, scores, { phase: 'witnessed' })
      await expect(page.getByTestId('archive')).toContainText('from an archive')
      await expectAccessible(page)
      await page.screenshot({ path: info.outputPath('archived.png') })
      await go(shortPath(secret))
      await expect(page.getByRole('heading', { name: 'Whom shall we hire?' })).toBeVisible()
      await expectResult(page, [0, 0, 1], { phase: 'witnessed' })

      // A site with no keeper fills its archive from the page.
      const button = page.getByRole('button', { name: 'Encrypted file for the archive' })
      const [saved] = await Promise.all([page.waitForEvent('download'), button.click()])
      expect(saved.suggestedFilename()).toBe(archiveName(secret))
      const again = shell.run(['recount', await saved.path(), '--link', `#${shortPath(secret)}`])
      expect(await again.ended, again.output).toBe(0)
    })
  } finally {
    writeFileSync(info.outputPath('keeper.log'), shell.output())
    await shell.close()
  }
})
