import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'
import type { Ballot } from '../../src/polls/protocol/ballot.ts'
import { encodeLink, type PollLink } from '../../src/polls/protocol/link.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { until } from '../../src/waku/testing/client.ts'
import { inEmptyProfile } from './bare-chromium.ts'
import { median } from './median.ts'
import { makeVoters, signBallots } from './crowd.ts'

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url))

/** Times the named verifiers in turn, in one page, each after a warm-up. The page is built as the product is. */
export async function timeVerifiers(
  link: PollLink,
  ballots: Ballot[],
  names: ('ours' | 'ethers')[],
): Promise<number[]> {
  const config = {
    configFile: false as const,
    logLevel: 'error' as const,
    root: path('verifier'),
    worker: { format: 'es' as const },
    build: { target: 'es2023', outDir: path('../../.cache/verifier'), emptyOutDir: true },
    preview: { host: '127.0.0.1', port: 0 },
  }
  await build(config)
  const server = await preview(config)
  const json = JSON.stringify(ballots, (_, value) => (typeof value === 'bigint' ? String(value) : value))
  return inEmptyProfile(async (browser) => {
    const tab = await browser.newTab()
    await tab.open(server.resolvedUrls!.local[0])
    await until(() => tab.evaluate('"timeVerifier" in window'))
    const times: number[] = []
    for (const name of names)
      times.push(await tab.evaluate(`timeVerifier(...${JSON.stringify([name, encodeLink(link), json])})`))
    return times
  }).finally(() => server.close())
}

export async function run(): Promise<Record<string, number>> {
  const link = makePoll(seededWallet('author'), { token: `0x${'11'.repeat(20)}`, weighted: true })
  const ballots = await signBallots(link, makeVoters(10_000), 60_000)
  const times = await timeVerifiers(link, ballots, ['ours', 'ethers', 'ours', 'ethers', 'ours', 'ethers'])
  const [ours, ethers] = [0, 1].map(
    (turn) => (1000 * ballots.length) / median(times.filter((_, index) => index % 2 === turn)),
  )
  return { verifyPerSecond: ours, verifyEthersPerSecond: ethers, verifySpeedup: ours / ethers }
}
