import { verifySignatures, type SignatureCheck } from '../../chain/signatures/verify.ts'
import type { Accepted } from '../../waku/channel/channel.ts'
import { ballotMessage, ballotSchema, fitsSeal, type Ballot } from './ballot.ts'
import { certificateData, signerOf, type Certificate, type CertificatePage } from './certificate.ts'
import type { PollLink } from './link.ts'
import { pollId, pollMessage, pollSchema, type Poll } from './poll.ts'
import { unwrapPayloads } from './topic.ts'
import { decodeMessage, type PollMessage } from './wire.ts'
import { keyPageId } from './ballot-keys.ts'
import { withdrawalData, type Withdrawal } from './withdrawal.ts'

type Checked = Omit<SignatureCheck, 'id'>

export type DecodedBallot = { kind: 'ballot' } & Ballot & Checked
export type DecodedWithdrawal = { kind: 'withdrawal' } & Withdrawal & Checked
export type DecodedPage = { kind: 'certificate'; checkId: string } & CertificatePage & Checked

/**
 * What a poll's channel holds. `opening` marks where its history begins. `text` stands for any true copy of the poll,
 * and `omitted` for somebody's claim that a ballot was in time. These three matter only for their stamps. A `beacon`
 * signature and a page of `keys` are anybody's word, and are checked when they are used.
 */
export type PollEntry =
  | DecodedBallot
  | DecodedPage
  | DecodedWithdrawal
  | { kind: 'beacon'; signature: string }
  | { kind: 'keys'; page: string }
  | { kind: 'opening' | 'text' | 'omitted' }

/** The id of the entry that says that a ballot was sent again as omitted. */
export const omissionId = (ballotId: string): string => `omitted/${ballotId}`

export const beaconEntry = (signature: string): Accepted<PollEntry> => ({
  id: `beacon/${signature}`,
  value: { kind: 'beacon', signature },
})
export const keysEntry = (page: string): Accepted<PollEntry> => ({ id: keyPageId(page), value: { kind: 'keys', page } })

type Subject = Pick<PollLink, 'id' | 'poll'>

/** How a reader that follows a poll saves time. Neither changes which entries the messages give. */
export interface Shortcuts {
  /** Finds a ballot that has been verified before. Most come twice: alone, and again in a pack. */
  findCopy?(ballot: Ballot): Accepted<DecodedBallot> | undefined
  /** Gets each page of a certificate ahead of the ballots that came with it. */
  onPage?(page: Accepted<PollEntry>): void
}

/** The polls must share an app, a chain and a format version. */
export function verifyPolls(polls: Poll[]): Promise<(SignatureCheck | undefined)[]> {
  const items = polls.map((poll) => ({ message: pollMessage(poll), signer: poll.owner, signature: poll.signature }))
  return polls[0] ? verifySignatures(pollSchema(polls[0]), items) : Promise.resolve([])
}

export function verifyBallots({ id, poll }: Subject, ballots: Ballot[]): Promise<(SignatureCheck | undefined)[]> {
  return verifySignatures(
    ballotSchema(poll),
    ballots.map((ballot) => ({
      // An empty message fits no type, so such a ballot is malformed.
      message: fitsSeal(poll, ballot) ? ballotMessage(poll, id, ballot) : {},
      signer: ballot.voter,
      signature: ballot.signature,
    })),
  )
}

export async function verifyCertificate(
  { id, poll }: Subject,
  certificate: Certificate,
): Promise<SignatureCheck | undefined> {
  const { message, ...schema } = certificateData(poll, id, certificate)
  const item = { message, signer: signerOf(poll, certificate), signature: certificate.signature }
  return (await verifySignatures(schema, [item]))[0]
}

export async function verifyWithdrawal(
  { id, poll }: Subject,
  withdrawal: Withdrawal,
): Promise<SignatureCheck | undefined> {
  const { message, ...schema } = withdrawalData(poll, id, withdrawal)
  return (await verifySignatures(schema, [{ message, signer: poll.owner, signature: withdrawal.signature }]))[0]
}

/**
 * Decodes the messages of a poll's topic and checks their signatures, as far as that needs no chain. Ballots in an
 * envelope that is stamped before the poll opens are passed over, so that an early copy neither counts nor spoils one.
 */
export async function acceptMessages(
  link: PollLink,
  payloads: Uint8Array[],
  stamps: number[] = [],
  shortcuts: Shortcuts = {},
): Promise<Accepted<PollEntry>[][]> {
  const plain = await unwrapPayloads(link, payloads)
  return verifyMessages(
    link,
    plain.map((payload, index) => {
      const message = decodeMessage(link.id, payload)
      return (stamps[index] ?? Infinity) < (link.poll.startTime ?? -Infinity) ? { ...message, ballots: [] } : message
    }),
    shortcuts,
  )
}

async function acceptPage(link: PollLink, page: CertificatePage): Promise<Accepted<PollEntry> | undefined> {
  const check = await verifyCertificate(link, page.certificate)
  if (!check) return undefined
  const { id, ...checked } = check
  return { id: `${id}/${page.page}`, value: { kind: 'certificate', checkId: id, ...page, ...checked } }
}

async function acceptBallots(
  link: PollLink,
  ballots: Ballot[],
  { findCopy }: Shortcuts,
): Promise<(Accepted<PollEntry> | undefined)[]> {
  const copies = ballots.map((ballot) => findCopy?.(ballot))
  const checks = await verifyBallots(
    link,
    ballots.filter((_, index) => !copies[index]),
  )
  let next = 0
  return ballots.map((ballot, index) => {
    const copy = copies[index]
    if (copy) return { id: copy.id, value: copy.value }
    const check = checks[next++]
    if (!check) return undefined
    // A spread would leave room for more fields in each of a hundred thousand objects.
    const { voter, timestamp, choice, amount, reason, signature, sealed } = ballot
    const { id, digest, ecdsa } = check
    const value: DecodedBallot = { kind: 'ballot', voter, timestamp, choice, amount, reason, signature, digest, ecdsa }
    return { id, value: sealed ? { ...value, sealed } : value }
  })
}

/** Gives the entries in each of these well-formed messages. */
export async function verifyMessages(
  link: PollLink,
  messages: PollMessage[],
  shortcuts: Shortcuts = {},
): Promise<Accepted<PollEntry>[][]> {
  const pages = new Map<CertificatePage | undefined, Accepted<PollEntry>>()
  for (const { certificate } of messages) {
    const page = certificate && (await acceptPage(link, certificate))
    if (!page) continue
    pages.set(certificate, page)
    shortcuts.onPage?.(page)
  }
  const allBallots = messages.flatMap(({ ballots }) => ballots)
  const acceptedBallots = await acceptBallots(link, allBallots, shortcuts)
  const isThisPoll = (copy?: Poll): copy is Poll => copy !== undefined && pollId(copy) === link.id
  let next = 0
  const accepted: Accepted<PollEntry>[][] = []
  for (const { ballots, omitted, opening, text, certificate, beaconSignature, ballotKeys, withdrawal } of messages) {
    const entries: Accepted<PollEntry>[] = []
    for (const ballot of acceptedBallots.slice(next, (next += ballots.length))) {
      if (!ballot) continue
      entries.push(ballot)
      if (omitted) entries.push({ id: omissionId(ballot.id), value: { kind: 'omitted' } })
    }
    if (isThisPoll(opening)) entries.push({ id: 'opening', value: { kind: 'opening' } })
    // The id does not cover the signature, and a copy with a forged one is of no use to a short link.
    if ([opening, text].some((copy) => copy?.signature === link.poll.signature && isThisPoll(copy))) {
      entries.push({ id: 'text', value: { kind: 'text' } })
    }
    const page = pages.get(certificate)
    if (page) entries.push(page)
    if (link.poll.seal && beaconSignature) entries.push(beaconEntry(beaconSignature))
    if (link.poll.seal && ballotKeys) entries.push(keysEntry(ballotKeys))
    const withdrawn = withdrawal && (await verifyWithdrawal(link, withdrawal))
    if (withdrawal && withdrawn) {
      const { id, ...checked } = withdrawn
      entries.push({ id, value: { kind: 'withdrawal', ...withdrawal, ...checked } })
    }
    accepted.push(entries)
  }
  return accepted
}
