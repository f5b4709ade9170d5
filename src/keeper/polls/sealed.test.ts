import { expect, onTestFinished, test } from 'vitest'
import { join } from 'node:path'
import { startDevnet } from '../../devnet/index.ts'
import { archiveName } from '../../polls/archive/file.ts'
import { shortPath } from '../../polls/protocol/link.ts'
import { pollTopic } from '../../polls/protocol/topic.ts'
import { encodeMessage } from '../../polls/protocol/wire.ts'
import { makeSealedBallot, sealedTerms } from '../../polls/testing/sealed.ts'
import { makePoll, seededWallet } from '../../polls/testing/signed.ts'
import { operator } from '../testing/process.ts'

test('a keeper finds a sealed poll by its short link, opens and witnesses it, and its file recounts with no beacon', async () => {
  const net = await startDevnet({ only: ['waku1', 'beacon'] })
  const shell = operator(net.config)
  onTestFinished(() => shell.close().then(net.stop))
  const timestamp = Date.now() - 600_000
  const link = makePoll(seededWallet('author'), { timestamp, ...sealedTerms(Date.now() - 120_000) })
  const ballots = [await makeSealedBallot(link, seededWallet(1), { choice: [1] })]
  const payload = encodeMessage(link.id, { opening: link.poll, ballots })
  await net.inject('waku1', [{ contentTopic: pollTopic(link), payload, timestamp }])

  const keeper = shell.keep([`https://club.invalid/#${shortPath(link)}`], {
    HUSTINGS_WITNESS_KEY: seededWallet('keeper').privateKey,
  })
  await keeper.logs(/file-written.*witnesses\W+1/)
  await keeper.kill('SIGTERM')
  await net.command('service beacon off')
  const recount = shell.run(['recount', join(shell.out, archiveName(link))])
  await recount.ended
  expect(recount.output).toContain('* Prague: 1 vote')
  expect(await recount.ended).toBe(0)
}, 180_000)
