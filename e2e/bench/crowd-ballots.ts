import { setImmediate } from 'node:timers/promises'
import { secp256k1 } from '@bitauth/libauth'
import { keccak_256 } from '@noble/hashes/sha3'
import { parseEther } from 'ethers'
import { chunked } from '../../src/async/chunk.ts'
import { toHex } from '../../src/chain/bytes.ts'
import { loadRecoverer } from '../../src/chain/signatures/ecdsa.ts'
import { ballotMessage, ballotSchema, type Ballot, type BallotTerms } from '../../src/polls/protocol/ballot.ts'
import type { PollLink } from '../../src/polls/protocol/link.ts'

export interface Voter {
  key: Uint8Array
  address: string
}

export interface SignedBallot {
  ballot: Ballot
  digest: string
}

export interface BadBallot extends SignedBallot {
  why: 'signature' | 'power' | 'late'
}

/** Changes a ballot before it is signed. */
export type Finish = (terms: BallotTerms) => BallotTerms

/** What each holder has. */
export const balance = parseEther('2')
export const votingMs = 30 * 60_000

/** Lets this process serve its local networks meanwhile. */
async function mapInTurns<T, R>(items: T[], convert: (item: T, index: number) => R): Promise<R[]> {
  const results: R[] = []
  for (const chunk of chunked(items, 1000)) {
    for (const item of chunk) results.push(convert(item, results.length))
    await setImmediate()
  }
  return results
}

export function makeVoters(count: number, seed = 'voter'): Promise<Voter[]> {
  return mapInTurns(Array.from({ length: count }), (_, index) => {
    const key = keccak_256(`${seed} ${index}`)
    const point = secp256k1.derivePublicKeyUncompressed(key) as Uint8Array
    return { key, address: toHex(keccak_256(point.subarray(1)).subarray(12)) }
  })
}

/** One for every hundred voters. */
export const badCount = (voters: Voter[]): number => Math.floor(voters.length / 100)

/** The amounts and times all differ, so a total shows which ballots are in it. */
export function goodTerms({ poll }: PollLink, voters: Voter[], index: number): BallotTerms {
  return {
    voter: voters[index].address,
    timestamp: poll.timestamp + Math.floor(((index + 1) / voters.length) * votingMs),
    choice: [index % 3],
    amount: parseEther('1') + BigInt(index),
    reason: '',
  }
}

export async function ballotSigner({ id, poll }: PollLink, finish: Finish = (terms) => terms) {
  const hash = (await loadRecoverer()).hasher(ballotSchema(poll))
  return ({ key }: Voter, draft: BallotTerms): SignedBallot => {
    const terms = finish(draft)
    const digest = hash(ballotMessage(poll, id, terms))
    const signed = secp256k1.signMessageHashRecoverableCompact(key, digest)
    if (typeof signed === 'string') throw new Error(signed)
    const signature = toHex(Uint8Array.of(...signed.signature, 27 + signed.recoveryId))
    return { ballot: { ...terms, signature }, digest: toHex(digest) }
  }
}

export async function signGoodBallots(link: PollLink, voters: Voter[], finish?: Finish): Promise<SignedBallot[]> {
  const sign = await ballotSigner(link, finish)
  return mapInTurns(voters, (voter, index) => sign(voter, goodTerms(link, voters, index)))
}

/**
 * Ballots that must not count, spread among the good ones. Each has one fault, and would change a total if it counted.
 * `absent` are holders with no good ballot. A late one is signed in time: whoever stores it must do so after the close.
 */
export async function signBadBallots(
  link: PollLink,
  { voters, absent }: { voters: Voter[]; absent: Voter[] },
  finish?: Finish,
): Promise<BadBallot[]> {
  const sign = await ballotSigner(link, finish)
  const strangers = await makeVoters(badCount(voters), 'stranger')
  const isClosed = link.poll.endTime < Date.now()
  return strangers.map((stranger, index) => {
    const [voter, holder] = [voters[100 * index], absent[index]]
    const good = goodTerms(link, voters, 100 * index)
    const kinds: { why: BadBallot['why']; name: Voter; signer?: Voter; amount?: bigint }[] = [
      { why: 'signature', name: voter, signer: stranger },
      { why: 'signature', name: holder, signer: stranger },
      { why: 'power', name: holder, amount: balance + 1n },
      { why: 'power', name: stranger },
    ]
    if (isClosed) kinds.push({ why: 'late', name: voter }, { why: 'late', name: holder })
    const { why, name, signer = name, amount = good.amount } = kinds[index % kinds.length]
    const choice = [(good.choice[0] + 1) % 3]
    return { why, ...sign(signer, { ...good, voter: name.address, timestamp: good.timestamp + 1, choice, amount }) }
  })
}
