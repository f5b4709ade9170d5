import { maxPollSignatureBytes, toHex } from '../../chain/bytes.ts'
import { readHoldings } from '../../chain/power/power.ts'
import { verifySignatures } from '../../chain/signatures/verify.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import type { TypedData } from '../../chain/signatures/typed-data.ts'
import { ballotMessage, ballotSchema, type Ballot, type BallotTerms } from './ballot.ts'
import {
  certificateData,
  certificatePages,
  pageHashesOf,
  type CertificatePage,
  type CertificateTerms,
} from './certificate.ts'
import { checkPollSignatures } from './contract-signatures.ts'
import type { PollDraft } from '../rules/poll-form.ts'
import type { PollLink } from './link.ts'
import type { Tally } from '../methods/tally.ts'
import { hashKey, pollId, pollMessage, pollProblem, pollSchema, type PollTerms } from './poll.ts'
import type { SourceDraft } from '../../chain/power/source-token.ts'
import { encodePoll } from './wire.ts'
import { withdrawalData, withdrawalProblem, type Withdrawal, type WithdrawalTerms } from './withdrawal.ts'

/** An account, and its wallet's prompt. */
export interface Signer {
  account: string
  sign(data: TypedData): Promise<Uint8Array>
}

/** Signs, and refuses here what every other browser would refuse later. */
async function signFor(poll: PollTerms, signer: Signer, data: TypedData): Promise<{ signature: string; id: string }> {
  const bytes = await signer.sign(data)
  if (bytes.length > maxPollSignatureBytes) throw new Error('Your wallet’s signature is too long for a poll to carry.')
  const signature = toHex(bytes)
  const { message, ...schema } = data
  const [check] = await verifySignatures(schema, [{ message, signer: signer.account, signature }])
  if (!check) throw new Error('The message could not be encoded.')
  const claim = {
    signer: signer.account,
    digest: check.digest,
    signature,
    isBallot: data.primaryType.endsWith('Ballot'),
  }
  const [verdict] = check.ecdsa ? [] : await checkPollSignatures(poll, [claim])
  if (verdict?.known && !verdict.value) {
    throw new Error(
      'Your wallet did not accept this signature at the poll’s block, so it would not count. ' +
        'The wallet may be newer than the poll, or its owners may have changed since.',
    )
  }
  return { signature, id: check.id }
}

/** A message has 150,000 bytes, of which a signature and a private poll's encryption need their part. */
const largestPollBytes = 140_000

/** Fixes each source's block. The poll is listed with the first token on its chain that the author holds. */
async function fixSources({ chainId }: PollDraft, drafts: SourceDraft[], holder: string): Promise<Partial<PollTerms>> {
  const { fixSource } = await import('../../chain/power/source-token.ts')
  const sources = await Promise.all(drafts.map(fixSource))
  const pairs = sources.flatMap((one) =>
    one.kind !== 'list' && one.chainId === chainId ? { token: one.token, holder } : [],
  )
  const holdings = await readHoldings(chainId, pairs)
  return { sources, token: pairs[holdings.findIndex((holds) => holds.known && holds.value)]?.token }
}

export async function signPoll(draft: PollDraft, app: string, signer: Signer, now: () => number): Promise<PollLink> {
  const { sources, ...rest } = draft
  const { chainId, token, source } = draft
  const [snapshot, [holds]] = await Promise.all([
    takeSnapshot(chainId, token, source),
    token ? readHoldings(chainId, [{ token, holder: signer.account }]) : [],
  ])
  if (holds && !holds.known) throw new Error(holds.cause)
  if (holds && !holds.value) throw new Error('Only a holder of this token can ask its holders. Your account has none.')

  const key = draft.visibility === 'private' ? crypto.getRandomValues(new Uint8Array(32)) : undefined
  if (key && !crypto.subtle) throw new Error('Browsers encrypt only on HTTPS pages, so a private poll needs one.')
  const electorate = sources && (await fixSources(draft, sources, signer.account))
  const made = { app, owner: signer.account, timestamp: Math.floor(now()), keyHash: key && hashKey(key) }
  const terms: PollTerms = { ...rest, ...snapshot, ...electorate, ...made }
  const problem = pollProblem(terms)
  if (problem) throw new Error(problem)
  if (terms.sources && encodePoll({ ...terms, signature: '0x' }).length > largestPollBytes) {
    throw new Error('The list and the text are too large for one message. Shorten the description or the answers.')
  }
  const { signature } = await signFor(terms, signer, { ...pollSchema(terms), message: pollMessage(terms) })
  if (now() >= terms.endTime) throw new Error('The closing time passed while you were signing. Choose a later one.')
  return { id: pollId(terms), poll: { ...terms, signature }, key }
}

/** `id` is what the poll's channel will know the ballot by. */
export async function signBallot(
  link: PollLink,
  open: BallotTerms,
  signer: Signer,
): Promise<{ ballot: Ballot; id: string }> {
  const { id, poll } = link
  const sealed = poll.seal && (await (await import('./seal-ballot.ts')).sealBallot(link, open))
  const terms = sealed?.terms ?? open
  const message = { ...ballotMessage(poll, id, terms), ...(sealed && { vote: sealed.shown }) }
  const signed = await signFor(poll, signer, { ...ballotSchema(poll), message })
  return { ballot: { ...terms, signature: signed.signature }, id: signed.id }
}

export async function signWithdrawal(
  { id, poll }: PollLink,
  terms: WithdrawalTerms,
  signer: Signer,
): Promise<Withdrawal> {
  const problem = signer.account === poll.owner ? withdrawalProblem(terms) : 'Only the poll’s author can withdraw it.'
  if (problem) throw new Error(problem)
  return { ...terms, signature: (await signFor(poll, signer, withdrawalData(poll, id, terms))).signature }
}

async function signRoll(
  { id, poll }: PollLink,
  roll: string[],
  fields: Omit<CertificateTerms, 'ballots' | 'pageHashes'>,
  signer: Signer,
): Promise<CertificatePage[]> {
  const terms = { ...fields, ballots: roll.length, pageHashes: pageHashesOf(roll) }
  const { signature } = await signFor(poll, signer, certificateData(poll, id, terms))
  return certificatePages({ ...terms, signature }, roll)
}

/** Signs a whole count: as the author's certificate or, with `asWitness`, as a witness statement. */
export function signCertificate(
  link: PollLink,
  { digests, tally, asWitness }: { digests: string[]; tally: Tally; asWitness?: boolean },
  signer: Signer,
  timestamp: number,
): Promise<CertificatePage[]> {
  const fields = { timestamp, winners: tally.winners, totals: tally.scores.join() }
  return signRoll(link, digests.toSorted(), asWitness ? { ...fields, witness: signer.account } : fields, signer)
}

/** `digests` are of ballots that the author saw in time, and `adopted` of those taken on other people's word. */
export function signPartialCertificate(
  link: PollLink,
  { digests, adopted }: { digests: string[]; adopted: string[] },
  signer: Signer,
  timestamp: number,
): Promise<CertificatePage[]> {
  const fields = { timestamp, winners: [], totals: '', partial: { adopted: adopted.length } }
  return signRoll(link, [...digests.toSorted(), ...adopted.toSorted()], fields, signer)
}
