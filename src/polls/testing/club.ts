import { count } from '../count.ts'
import type { Ballot } from '../protocol/ballot.ts'
import { signCertificate, signPartialCertificate } from '../protocol/signing.ts'
import type { Arrival } from './evidence.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from './signed.ts'

/** A week's poll in which any wallet votes, with short ways to write its messages. */

export const day = 86_400_000
export const start = 1_800_000_000_000
export const end = start + 7 * day
export const [author, keeper, stranger] = ['author', 'keeper', 'stranger'].map(seededWallet)
export const link = makePoll(author, { timestamp: start, endTime: end, answers: ['A', 'B'] })
export const namedWitnesses = [signerOf(keeper).account]

export const ballot = (voter: number, answer: number, timestamp = start) =>
  makeBallot(link, seededWallet(voter), { choice: [answer], timestamp })
export const stored = (at: number, ...ballots: Ballot[]): Arrival => ({ message: { ballots }, at })
export const resent = (...ballots: Ballot[]): Arrival => ({ message: { ballots, omitted: true }, at: end + 2 * day })

const digestsOf = (ballots: Ballot[]) => ballots.map((one) => ballotDigest(link, one))
const arrivalsOf = (pages, ballots: Ballot[], at: number): Arrival[] => [
  ...pages.map((certificate) => ({ message: { certificate }, at })),
  stored(at, ...ballots),
]

export const tallyOf = (ballots: Ballot[]) =>
  count(
    'single',
    2,
    ballots.map(({ choice }) => ({ choice, weight: 1n })),
  )

/** A whole roll with its ballots: the author's certificate, or anyone else's witness statement. */
export async function signed(ballots: Ballot[], { by = author, at = end + day } = {}) {
  const roll = { digests: digestsOf(ballots), tally: tallyOf(ballots), asWitness: by !== author }
  return arrivalsOf(await signCertificate(link, roll, signerOf(by), at), ballots, at)
}

export async function partlySigned(ballots: Ballot[], { adopted = [] as Ballot[], at = end + day } = {}) {
  const roll = { digests: digestsOf(ballots), adopted: digestsOf(adopted) }
  return arrivalsOf(await signPartialCertificate(link, roll, signerOf(author), at), [...ballots, ...adopted], at)
}
