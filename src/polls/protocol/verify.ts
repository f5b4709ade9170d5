import { verifySignatures, type SignatureCheck } from '../../chain/signatures/verify.ts'
import type { Accepted } from '../../waku/channel/channel.ts'
import { ballotMessage, ballotSchema, type Ballot } from './ballot.ts'
import { certificateMessage, certificateSchema, type Certificate } from './certificate.ts'
import type { PollLink } from './link.ts'
import { pollId, pollMessage, pollSchema, type Poll } from './poll.ts'
import { unwrapPayloads } from './topic.ts'
import { decodeMessage, type CertificatePage } from './wire.ts'

type Proven = Omit<SignatureCheck, 'id'>

export type DecodedBallot = { kind: 'ballot' } & Ballot & Proven
export type DecodedPage = { kind: 'certificate'; checkId: string } & CertificatePage & Proven

/** What a poll's channel holds. The opening is the poll itself, and marks where its history begins. */
export type PollEntry = DecodedBallot | DecodedPage | { kind: 'opening' }

type Subject = Pick<PollLink, 'id' | 'poll'>

/** The polls must share an app and a chain. */
export function verifyPolls(polls: Poll[]): Promise<(SignatureCheck | undefined)[]> {
  const items = polls.map((poll) => ({ message: pollMessage(poll), signer: poll.owner, signature: poll.signature }))
  return polls[0] ? verifySignatures(pollSchema(polls[0]), items) : Promise.resolve([])
}

export function verifyBallots({ id, poll }: Subject, ballots: Ballot[]): Promise<(SignatureCheck | undefined)[]> {
  return verifySignatures(
    ballotSchema(poll),
    ballots.map((ballot) => ({
      message: ballotMessage(poll, id, ballot),
      signer: ballot.voter,
      signature: ballot.signature,
    })),
  )
}

export async function verifyCertificate(
  { id, poll }: Subject,
  certificate: Certificate,
): Promise<SignatureCheck | undefined> {
  const item = { message: certificateMessage(poll, id, certificate), signer: poll.owner }
  return (await verifySignatures(certificateSchema(poll), [{ ...item, signature: certificate.signature }]))[0]
}

/** Decodes the messages of a poll's topic and checks their signatures, as far as that needs no chain. */
export async function acceptMessages(link: PollLink, payloads: Uint8Array[]): Promise<Accepted<PollEntry>[][]> {
  const messages = (await unwrapPayloads(link, payloads)).map((payload) => decodeMessage(link.id, payload))
  const proofs = await verifyBallots(
    link,
    messages.flatMap(({ ballots }) => ballots),
  )
  let next = 0
  const accepted: Accepted<PollEntry>[][] = []
  for (const { ballots, opening, certificate } of messages) {
    const held: Accepted<PollEntry>[] = []
    for (const ballot of ballots) {
      const proof = proofs[next++]
      if (proof)
        held.push({ id: proof.id, value: { kind: 'ballot', ...ballot, digest: proof.digest, ecdsa: proof.ecdsa } })
    }
    if (opening && pollId(opening) === link.id) held.push({ id: 'opening', value: { kind: 'opening' } })
    const proof = certificate && (await verifyCertificate(link, certificate.certificate))
    if (certificate && proof) {
      const { id, ...proven } = proof
      held.push({
        id: `${id}/${certificate.page}`,
        value: { kind: 'certificate', checkId: id, ...certificate, ...proven },
      })
    }
    accepted.push(held)
  }
  return accepted
}
