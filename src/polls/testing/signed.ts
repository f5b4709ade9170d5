import { getBytes, id as hash, TypedDataEncoder, Wallet } from 'ethers'
import { ballotMessage, ballotSchema, type Ballot, type BallotTerms } from '../protocol/ballot.ts'
import type { PollLink } from '../protocol/link.ts'
import { hashKey, pollMessage, pollSchema, type PollTerms } from '../protocol/poll.ts'
import type { Signer } from '../protocol/signing.ts'

/** Polls and ballots hashed and signed by ethers, apart from the page's own fast code. */

export const seededWallet = (seed: string | number) => new Wallet(hash(`hustings test ${seed}`))

const digestOf = ({ domain, types }, message) => TypedDataEncoder.hash(domain, types, message)

export function signerOf(wallet: Wallet): Signer {
  return {
    account: wallet.address.toLowerCase(),
    sign: async (data) => getBytes(wallet.signingKey.sign(digestOf(data, data.message)).serialized),
  }
}

export function makePoll(author: Wallet, terms: Partial<PollTerms> = {}, key?: Uint8Array): PollLink {
  const timestamp = terms.timestamp ?? Date.now()
  const poll: PollTerms = {
    app: 'hustings',
    owner: author.address.toLowerCase(),
    timestamp,
    question: 'Where shall we meet?',
    description: '',
    answers: ['Lisbon', 'Prague', 'Online'],
    method: 'single',
    weighted: false,
    minToken: 0n,
    quorum: 0n,
    endTime: timestamp + 3_600_000,
    visibility: key ? 'private' : 'unlisted',
    keyHash: key && hashKey(key),
    chainId: 31337,
    token: undefined,
    block: 1,
    blockHash: hash('block'),
    source: 'balance',
    timepoint: 0n,
    ...terms,
  }
  const id = digestOf(pollSchema(poll), pollMessage(poll))
  return { id, poll: { ...poll, signature: author.signingKey.sign(id).serialized }, key }
}

/** ethers needs a sealed ballot's whole `vote`, as a wallet does. */
export function ballotDigest({ id, poll }: PollLink, ballot: BallotTerms, vote?: unknown): string {
  return digestOf(ballotSchema(poll), { ...ballotMessage(poll, id, ballot), vote })
}

export function makeBallot(link: PollLink, voter: Wallet, terms: Partial<BallotTerms> = {}, vote?: unknown): Ballot {
  const ballot = {
    voter: voter.address.toLowerCase(),
    timestamp: Date.now(),
    choice: [0],
    amount: 0n,
    reason: '',
    ...terms,
  }
  return { ...ballot, signature: voter.signingKey.sign(ballotDigest(link, ballot, vote)).serialized }
}
