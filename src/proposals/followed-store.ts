import { shallowReactive } from 'vue'
import type { SignedBallot } from '../contracts/ballots.ts'
import { disk } from '../storage/instances.ts'
import { proposalKey, type ProposalRef } from './protocol/link.ts'

/** What this browser remembers of proposals. It is read on the first screen, so it imports nothing heavy. */

/** A ballot that was signed in this browser. */
export interface OwnBallot {
  ref: ProposalRef
  ballot: SignedBallot
  /** Its id in the channel. */
  id: string
  /** Its id in the outbox. */
  letter: string
}

/** An open proposal of which this browser holds uncommitted ballots. Its fields serve while the chain is unread. */
export interface Followed {
  ref: ProposalRef
  question: string
  /** When its last stretch begins, in the network's time. */
  warnFrom: number
}

const ownPrefix = 'proposal-ballot/v1/'
const followedPrefix = 'proposal/v1/'

/** By proposal key and voter. */
export const ownBallots = shallowReactive(new Map<string, OwnBallot>())
/** By proposal key. */
export const followed = shallowReactive(new Map<string, Followed>())
let loading: Promise<void> | undefined

export const ownKey = (ref: ProposalRef, voter: string): string => `${proposalKey(ref)}/${voter}`

export function loadFollowed(): Promise<void> {
  return (loading ??= (async () => {
    for (const [, own] of await disk.list<OwnBallot>(ownPrefix)) ownBallots.set(ownKey(own.ref, own.ballot.voter), own)
    for (const [, one] of await disk.list<Followed>(followedPrefix)) followed.set(proposalKey(one.ref), one)
  })())
}

export async function keepBallot(own: OwnBallot): Promise<void> {
  const key = ownKey(own.ref, own.ballot.voter)
  await disk.put(ownPrefix + key, own)
  ownBallots.set(key, own)
}

export async function follow(one: Followed): Promise<void> {
  followed.set(proposalKey(one.ref), one)
  await disk.put(followedPrefix + proposalKey(one.ref), one)
}

export async function unfollow(ref: ProposalRef): Promise<void> {
  if (followed.delete(proposalKey(ref))) await disk.remove([followedPrefix + proposalKey(ref)])
}

/** The ballots signed here on proposals that were open when last seen. */
export function ownOpenBallots(): OwnBallot[] {
  return [...ownBallots.values()].filter(({ ref }) => followed.has(proposalKey(ref)))
}
