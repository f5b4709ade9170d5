import { secp256k1 } from '@bitauth/libauth'
import { keccak_256 } from '@noble/hashes/sha3'
import { parseEther } from 'ethers'
import { toHex } from '../../src/chain/bytes.ts'
import { loadRecoverer } from '../../src/chain/signatures/ecdsa.ts'
import { takeSnapshot } from '../../src/chain/power/snapshot.ts'
import * as PlainToken from '../../src/contracts/generated/PlainToken.ts'
import { ballotMessage, ballotSchema, type Ballot, type BallotTerms } from '../../src/polls/protocol/ballot.ts'
import { pollPath, type PollLink } from '../../src/polls/protocol/link.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { ballotSize, encodeMessage } from '../../src/polls/protocol/wire.ts'
import { packBySize } from '../../src/waku/channel/republish.ts'
import { chunked } from '../../src/async/chunk.ts'
import type { Network } from '../support/network.ts'

export interface Voter {
  key: Uint8Array
  address: string
}

export function makeVoters(count: number): Voter[] {
  return Array.from({ length: count }, (_, index) => {
    const key = keccak_256(`voter ${index}`)
    const point = secp256k1.derivePublicKeyUncompressed(key) as Uint8Array
    return { key, address: toHex(keccak_256(point.subarray(1)).subarray(12)) }
  })
}

/** Changes a ballot before it is signed. */
type Finish = (terms: BallotTerms) => BallotTerms

/** One real signature each, with amounts and times that all differ. */
export async function signBallots(
  { id, poll }: PollLink,
  voters: Voter[],
  over: number,
  finish: Finish = (terms) => terms,
): Promise<Ballot[]> {
  const hash = (await loadRecoverer()).hasher(ballotSchema(poll))
  return voters.map(({ key, address }, index) => {
    const timestamp = poll.timestamp + Math.floor(((index + 1) / voters.length) * over)
    const terms = finish({
      voter: address,
      timestamp,
      choice: [index % 3],
      amount: parseEther('1') + BigInt(index),
      reason: '',
    })
    const signed = secp256k1.signMessageHashRecoverableCompact(key, hash(ballotMessage(poll, id, terms)))
    if (typeof signed === 'string') throw new Error(signed)
    return { ...terms, signature: toHex(Uint8Array.of(...signed.signature, 27 + signed.recoveryId)) }
  })
}

/** A plain ERC-20 in which every voter has a balance of their own in storage. */
export async function giveTokens(net: Network, voters: Voter[]): Promise<string> {
  const token = await net.deploy(PlainToken, 'Crowd', 'CROWD', 18)
  const holders = [seededWallet('author').address, ...voters.map(({ address }) => address)]
  for (const batch of chunked(holders, 1000)) {
    await (await token.mintMany(batch, parseEther('2'), { gasLimit: 29_000_000 })).wait()
  }
  return (await token.getAddress()).toLowerCase()
}

/** An open, weighted poll whose ballots came in over the last half hour, and lie in both nodes' archives. */
export async function archivePoll(net: Network, token: string, voters: Voter[], { packed = false } = {}) {
  const snapshot = await takeSnapshot(31337, token, 'balance')
  const timestamp = Date.now() - 32 * 60_000
  const link = makePoll(seededWallet('author'), {
    ...snapshot,
    weighted: true,
    timestamp,
    endTime: timestamp + 86_400_000,
  })
  const ballots = await signBallots(link, voters, 30 * 60_000)
  const contentTopic = pollTopic(link)
  const groups = packed ? packBySize(ballots, ballotSize) : ballots.map((ballot) => [ballot])
  const messages = [
    { contentTopic, payload: encodeMessage(link.id, { opening: link.poll }), timestamp },
    ...groups.map((ballots) => ({
      contentTopic,
      payload: encodeMessage(link.id, { ballots }),
      timestamp: ballots.at(-1)!.timestamp,
    })),
  ]
  for (const node of ['waku1', 'waku2']) await net.inject(node, messages)
  const firstScore = ballots.reduce((sum, { choice, amount }) => sum + (choice[0] === 0 ? amount : 0n), 0n)
  return {
    link,
    ballots,
    url: `${net.pageUrl}/#${pollPath(link)}`,
    count: ballots.length,
    firstScore: String(firstScore),
  }
}

export type CrowdPoll = Awaited<ReturnType<typeof archivePoll>>
