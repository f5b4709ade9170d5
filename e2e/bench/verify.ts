import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'
import { encodeLink, type PollLink } from '../../src/polls/protocol/link.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { until } from '../../src/waku/testing/client.ts'
import { inEmptyProfile } from './bare-chromium.ts'
import { ballotSigner, goodTerms, makeVoters, signGoodBallots, type SignedBallot } from './crowd-ballots.ts'
import { once } from './crowd.ts'
import { median } from './median.ts'
import { crowdSize, repeat } from './size.ts'

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url))

const config = {
  configFile: false as const,
  logLevel: 'error' as const,
  root: path('verifier'),
  worker: { format: 'es' as const },
  build: { target: 'es2023', outDir: path('../../.cache/verifier'), emptyOutDir: true },
  preview: { host: '127.0.0.1', port: 0 },
}
const buildPage = once(() => build(config))

/**
 * Times the named verifiers in turn, in one page, each after a warm-up. The page is built as the product is.
 * Throws unless each refuses exactly the ballots that are marked as forged.
 */
export async function timeVerifiers(
  link: PollLink,
  signed: (SignedBallot & { forged?: boolean })[],
  names: ('ours' | 'ethers')[],
): Promise<number[]> {
  await buildPage()
  const server = await preview(config)
  const ballots = signed.map(({ ballot }) => ({ ...ballot, amount: String(ballot.amount) }))
  const forged = signed.flatMap(({ forged }, index) => (forged ? index : []))
  return inEmptyProfile(async (browser) => {
    const tab = await browser.newTab()
    await tab.open(server.resolvedUrls!.local[0])
    await until(() => tab.evaluate('"timeVerifier" in window'))
    const times: number[] = []
    for (const name of names) {
      const call = `timeVerifier(...${JSON.stringify([name, encodeLink(link), JSON.stringify(ballots)])})`
      const { ms, refused } = await tab.evaluate<{ ms: number; refused: number[] }>(call)
      if (refused.join() !== forged.join()) throw new Error(`${name} refused [${refused}], and not [${forged}].`)
      times.push(ms)
    }
    return times
  }).finally(() => server.close())
}

/** After every hundredth good ballot comes a forged one: signed by another voter, or changed after it was signed. */
async function signWithForgeries(link: PollLink) {
  const voters = await makeVoters(crowdSize)
  const sign = await ballotSigner(link)
  return (await signGoodBallots(link, voters)).flatMap((good, index) => {
    if (index % 100 !== 99) return good
    const byAnother = sign(voters[index - 1], goodTerms(link, voters, index))
    const changed = { ...good, ballot: { ...good.ballot, amount: good.ballot.amount + 1n } }
    return [good, { ...(index % 200 === 99 ? byAnother : changed), forged: true }]
  })
}

export async function run(): Promise<Record<string, number>> {
  const link = makePoll(seededWallet('author'), { token: `0x${'11'.repeat(20)}`, weighted: true })
  const ballots = await signWithForgeries(link)
  const turns = await repeat(3, async () => ['ours', 'ethers'] as const)
  const times = await timeVerifiers(link, ballots, turns.flat())
  const [ours, ethers] = [0, 1].map(
    (turn) => (1000 * ballots.length) / median(times.filter((_, index) => index % 2 === turn)),
  )
  return { verifyPerSecond: ours, verifyEthersPerSecond: ethers, verifySpeedup: ours / ethers }
}
