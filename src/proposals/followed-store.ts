import { defineStore } from 'pinia'
import { computed, shallowReactive } from 'vue'
import type { SignedBallot } from '../contracts/ballots.ts'
import { disk } from '../storage/instances.ts'
import { proposalKey, type ProposalRef } from './protocol/link.ts'

/** A ballot that was signed in this browser. */
export interface OwnBallot {
  ref: ProposalRef
  ballot: SignedBallot
  /** Its id in the channel. */
  id: string
  /** Its id in the outbox. The field's name is stored. */
  letter: string
}

/** An open proposal of which this browser holds uncommitted ballots. Its fields serve while the chain is unread. */
export interface Followed {
  ref: ProposalRef
  question: string
  /** When to start warning of the deadline, in the network's time. */
  warnFrom: number
}

const ownPrefix = 'proposal-ballot/v1/'
const followedPrefix = 'proposal/v1/'

export const ownKey = (ref: ProposalRef, voter: string): string => `${proposalKey(ref)}/${voter}`

/**
 * What this browser remembers of proposals. The first screen reads it, so it imports nothing heavy. Components reach it
 * through `useProposals`.
 */
export const useFollowedProposals = defineStore('followed-proposals', () => {
  /** By `ownKey`. */
  const ownBallots = shallowReactive(new Map<string, OwnBallot>())
  /** By proposal key. */
  const followed = shallowReactive(new Map<string, Followed>())
  /** The ballots signed here on proposals that were open when last seen. */
  const ownOpenBallots = computed(() => [...ownBallots.values()].filter(({ ref }) => followed.has(proposalKey(ref))))
  let loading: Promise<void> | undefined

  async function readDisk(): Promise<void> {
    for (const [, own] of await disk.list<OwnBallot>(ownPrefix)) ownBallots.set(ownKey(own.ref, own.ballot.voter), own)
    for (const [, one] of await disk.list<Followed>(followedPrefix)) followed.set(proposalKey(one.ref), one)
  }

  function load(): Promise<void> {
    loading ??= readDisk()
    return loading
  }

  async function keepBallot(own: OwnBallot): Promise<void> {
    const key = ownKey(own.ref, own.ballot.voter)
    await disk.put(ownPrefix + key, own)
    ownBallots.set(key, own)
  }

  async function follow(one: Followed): Promise<void> {
    followed.set(proposalKey(one.ref), one)
    await disk.put(followedPrefix + proposalKey(one.ref), one)
  }

  async function unfollow(ref: ProposalRef): Promise<void> {
    if (followed.delete(proposalKey(ref))) await disk.remove([followedPrefix + proposalKey(ref)])
  }

  return { ownBallots, followed, ownOpenBallots, load, keepBallot, follow, unfollow }
})
