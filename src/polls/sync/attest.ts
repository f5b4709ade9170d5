import type { CertificatePage } from '../protocol/certificate.ts'
import { signCertificate, signPartialCertificate, type Signer } from '../protocol/signing.ts'
import type { AssembledCertificate } from '../rules/certificates.ts'
import { unaccountedFor } from '../rules/dispute.ts'
import type { BallotEntry } from '../rules/eligibility.ts'
import { isTimely } from '../rules/history.ts'
import { packBallots } from '../rules/keep-alive.ts'
import { isPassing, mayAttest, type Result } from '../rules/result.ts'
import type { LivePoll } from './live-poll.ts'
import { outboxId } from './outbox-id.ts'

/** Signing a count, as the author or as a witness. Both give the outbox ids of what they publish. */

/** The result, once a second RPC has been asked about the power behind it. */
async function checkedResult(live: LivePoll): Promise<Result> {
  const { phase, doubts, counted, excluded } = live.result
  if (phase === 'open' || doubts.some(isPassing))
    throw new Error('The last ballots may still arrive. Try again shortly.')
  if (doubts.some(({ kind }) => kind === 'sealed')) throw new Error('The ballots are still sealed.')
  if (live.result.withdrawal) throw new Error('The poll was withdrawn, so it has no result to sign.')
  await live.chainReads.crossCheck([...counted, ...excluded].map(({ entry }) => entry.value.voter))
  if (live.chainReads.disagreement) throw new Error(`Nothing was signed. ${live.chainReads.disagreement}`)
  return live.result
}

/** A new signature must be the signer's latest, even if an earlier one came from a device whose clock ran ahead. */
function nextTimestamp(live: LivePoll, earlier: AssembledCertificate[]): number {
  return Math.max(Math.floor(live.client.clock.now()), ...earlier.map(({ certificate }) => certificate.timestamp + 1))
}

/** The ballots go with the roll, because Store may have dropped them since the close. */
async function publish(
  live: LivePoll,
  label: string,
  pages: CertificatePage[],
  ballots: BallotEntry[],
): Promise<string[]> {
  const beaconSignature = live.result.seal?.signature
  const messages = [
    ...pages.map((certificate) => ({ certificate, beaconSignature })),
    ...packBallots(ballots.map(({ value }) => value)),
  ]
  const { signature, timestamp } = pages[0]!.certificate
  const ids = messages.map((_, index) => outboxId('certificate', live.link.id, signature, timestamp, index))
  for (const [index, message] of messages.entries()) await live.send({ id: ids[index]!, label }, message)
  return ids
}

/**
 * Signs the whole certificate if this browser's history is whole, and otherwise a partial one. With `adopt`, a partial
 * certificate also lists the ballots that others have sent again as omitted.
 */
export async function certify(live: LivePoll, author: Signer, { adopt = false } = {}): Promise<string[]> {
  const { link } = live
  if (author.account !== link.poll.owner) throw new Error('Only the poll’s author can certify its result.')
  const result = await checkedResult(live)
  const earlier = result.trusted.filter(({ certificate }) => !certificate.witness)
  const timestamp = nextTimestamp(live, earlier)
  const ballots = result.counted.map(({ entry }) => entry)
  if (mayAttest(result)) {
    const digests = ballots.map(({ value }) => value.digest)
    return publish(
      live,
      'Certificate',
      await signCertificate(link, { digests, tally: result.tally }, author, timestamp),
      ballots,
    )
  }

  const byVoter = new Map([...ballots, ...(adopt ? result.contested : [])].map((entry) => [entry.value.voter, entry]))
  const listed = [...byVoter.values()]
  const seen = new Set(listed.filter((entry) => isTimely(link.poll, entry)).map(({ value }) => value.digest))
  // What an earlier roll lists stays on this one, even if this browser lacks the ballot or cannot check it.
  const decided = result.excluded.filter(({ why }) => why !== 'unknown' && why !== 'checking')
  const roll = [...listed.map(({ value }) => value.digest), ...unaccountedFor(earlier, [...result.counted, ...decided])]
  const wasSeen = (digest: string): boolean =>
    seen.has(digest) || earlier.some((one) => one.roll.has(digest) && !one.adopted.has(digest))
  const parts = { digests: roll.filter(wasSeen), adopted: roll.filter((digest) => !wasSeen(digest)) }
  return publish(live, 'Partial certificate', await signPartialCertificate(link, parts, author, timestamp), listed)
}

/** Throws unless this browser's history is whole. */
export async function witness(live: LivePoll, signer: Signer): Promise<string[]> {
  const result = await checkedResult(live)
  if (!mayAttest(result)) throw new Error('Only a browser that saw the whole poll can witness its result.')
  const earlier = result.witnesses.filter((one) => one.signer === signer.account).map(({ statement }) => statement)
  const ballots = result.counted.map(({ entry }) => entry)
  const count = { digests: ballots.map(({ value }) => value.digest), tally: result.tally, asWitness: true }
  const pages = await signCertificate(live.link, count, signer, nextTimestamp(live, earlier))
  // Ballots on a trusted roll are being kept alive already.
  const unlisted = ballots.filter(({ value }) => !result.record?.roll.has(value.digest))
  return publish(live, 'Witness statement', pages, unlisted)
}
