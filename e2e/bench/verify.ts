import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'
import { encodeLink } from '../../src/polls/protocol/link.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { until } from '../../src/waku/testing/client.ts'
import { inEmptyProfile } from './bare-chromium.ts'
import { ballotSigner, goodTerms, makeVoters, signGoodBallots } from './crowd-ballots.ts'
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

/** Each hundredth ballot is forged: signed by another voter, or changed after it was signed. */
const signWithForgeries = once(async () => {
  const link = makePoll(seededWallet('author'), { token: `0x${'11'.repeat(20)}`, weighted: true })
  const voters = await makeVoters(crowdSize)
  const sign = await ballotSigner(link)
  const forged: number[] = []
  const ballots = (await signGoodBallots(link, voters)).map(({ ballot }, index) => {
    if (index % 100 !== 99) return ballot
    forged.push(index)
    if (index % 200 === 99) return sign(voters[index - 1], goodTerms(link, voters, index)).ballot
    return { ...ballot, amount: ballot.amount + 1n }
  })
  const json = JSON.stringify(ballots.map((ballot) => ({ ...ballot, amount: String(ballot.amount) })))
  return { code: encodeLink(link), json, forged }
})

/** Milliseconds for all the ballots. */
interface Round {
  ours: number
  ethers: number
}

/** Every round of this run, so that `verify` need not repeat those that `open` has timed for its baseline. */
const rounds: Round[] = []

/**
 * Times both verifiers in turn, in one page, each after a warm-up. The page is built as the product is.
 * Throws unless each refuses exactly the forged ballots.
 */
export async function timeVerifiers(): Promise<Round> {
  const { code, json, forged } = await signWithForgeries()
  await buildPage()
  const server = await preview(config)
  return inEmptyProfile(async (browser) => {
    const tab = await browser.newTab()
    await tab.open(server.resolvedUrls!.local[0])
    await until(() => tab.evaluate('"timeVerifier" in window'))
    async function time(name: keyof Round): Promise<number> {
      const call = `timeVerifier(...${JSON.stringify([name, code, json])})`
      const { ms, refused } = await tab.evaluate<{ ms: number; refused: number[] }>(call)
      if (refused.join() !== forged.join()) throw new Error(`${name} refused [${refused}], and not [${forged}].`)
      return ms
    }
    const round = { ethers: await time('ethers'), ours: await time('ours') }
    rounds.push(round)
    return round
  }).finally(() => server.close())
}

export async function run(): Promise<Record<string, number>> {
  if (rounds.length === 0) await repeat(3, timeVerifiers)
  const perSecond = (name: keyof Round) => (1000 * crowdSize) / median(rounds.map((round) => round[name]))
  const [ours, ethers] = [perSecond('ours'), perSecond('ethers')]
  return { verifyPerSecond: ours, verifyEthersPerSecond: ethers, verifySpeedup: ours / ethers }
}
