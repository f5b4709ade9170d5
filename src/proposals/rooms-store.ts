import { defineStore } from 'pinia'
import { shallowReactive } from 'vue'
import { ViewerCount } from '../async/viewer-count.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { useFollowedProposals, type Followed } from './followed-store.ts'
import type { Governor } from './governor/governor.ts'
import { isOver, listProposals, readContent, readSummary } from './governor/reads.ts'
import type { Content } from './protocol/content.ts'
import { proposalKey, type ProposalRef } from './protocol/link.ts'
import { timeLeft, warningWindowMs, type Timed } from './rules/deadline.ts'
import { LiveProposal, type Room, type RoomState } from './sync/live-proposal.ts'

/** A proposal as a list shows it: from the chain alone. */
interface ListedRoom extends Timed {
  ref: ProposalRef
  content: Content
}

interface UrgentBallot {
  ref: ProposalRef
  voter: string
  question: string
  /** Absent while the chain cannot be read. */
  leftMs?: number
}

/** A proposal that is over is still read again this often, in case of a reorganisation. */
const rereadOverMs = 60_000
/** The stored time of a warning is an estimate, and is written again only when it is this far out. */
const warningDriftMs = 60_000

/** Keeps proposals live while a page shows them or this browser holds their ballots. Part of `useProposals`. */
export const useProposalRooms = defineStore('proposal-rooms', () => {
  const saved = useFollowedProposals()
  const client = useWakuClient()
  /** By proposal key. */
  const rooms = shallowReactive(new Map<string, RoomState>())
  const watched = new ViewerCount<LiveProposal>({
    shown(live) {
      live.background = false
    },
    hidden(live, key) {
      live.background = true
      release(key)
    },
  })
  const listed = new Map<string, ListedRoom>()

  /** Watches, in the background, the proposals whose uncommitted ballots this browser holds. */
  async function start(): Promise<void> {
    await saved.load()
    for (const { ref } of saved.followed.values()) ensureWatched(ref)
  }

  function open(ref: ProposalRef): LiveProposal {
    return new LiveProposal(client, ref, (state) => {
      rooms.set(proposalKey(ref), state)
      if (state.room) void updateFollowed(state.room)
    })
  }

  function ensureWatched(ref: ProposalRef): void {
    watched.get(proposalKey(ref), () => open(ref))
  }

  function toFollowed(room: Room): Followed {
    const warnFrom = client.clock.now() + timeLeft(room) - warningWindowMs(room.governor)
    return { ref: room.ref, question: room.content.question, warnFrom }
  }

  async function follow(room: Room): Promise<void> {
    await saved.follow(toFollowed(room))
    ensureWatched(room.ref)
  }

  /** Follows a proposal for as long as it is open and has ballots that this browser could lose or save. */
  async function updateFollowed(room: Room): Promise<void> {
    await saved.load()
    const { ref, summary, prediction, votes, history } = room
    const key = proposalKey(ref)
    const ownWaiting = [...saved.ownBallots.values()].some(
      (own) => proposalKey(own.ref) === key && !votes.some(({ voter }) => voter === own.ballot.voter),
    )
    if (summary.phase === 'open' && (ownWaiting || prediction.ready.length > 0)) {
      const latest = toFollowed(room)
      const driftMs = Math.abs(latest.warnFrom - (saved.followed.get(key)?.warnFrom ?? 0))
      if (driftMs > warningDriftMs) await saved.follow(latest)
    } else if (summary.phase !== 'open' || (history.loaded && prediction.undecided.length === 0)) {
      await saved.unfollow(ref)
      release(key)
    }
  }

  /** Stops watching a proposal that no page shows, unless it is followed. */
  function release(key: string): void {
    const live = watched.items.get(key)
    if (!live?.background || saved.followed.has(key)) return
    live.stop()
    watched.items.delete(key)
    rooms.delete(key)
  }

  /** Keeps `getVotingRoom` live until the function that it gives is called. */
  function enter(ref: ProposalRef): () => void {
    return watched.show(proposalKey(ref), () => open(ref)).leave
  }

  async function refresh(ref: ProposalRef): Promise<void> {
    await watched.items.get(proposalKey(ref))?.refresh()
  }

  function recheckErc1271(ref: ProposalRef): void {
    watched.items.get(proposalKey(ref))?.recheckErc1271()
  }

  function getVotingRoom(ref: ProposalRef): RoomState {
    return rooms.get(proposalKey(ref)) ?? {}
  }

  /** A governor's newest proposals. */
  async function getVotingRooms(governor: Governor, limit: number): Promise<{ rooms: ListedRoom[]; total: number }> {
    const { refs, total } = await listProposals({ chainId: governor.chainId, governor: governor.address }, limit)
    const read = async (ref: ProposalRef): Promise<ListedRoom> => {
      const before = listed.get(proposalKey(ref))
      if (before && isOver(before.summary.phase) && performance.now() - before.seenAt < rereadOverMs) return before
      const [content, summary] = await Promise.all([before?.content ?? readContent(ref), readSummary(ref)])
      const room = { ref, governor, content, summary, seenAt: performance.now() }
      listed.set(proposalKey(ref), room)
      return room
    }
    return { rooms: await Promise.all(refs.map(read)), total }
  }

  /** The ballots signed in this browser that are still uncommitted as their deadlines come near. */
  function urgentBallots(now: number): UrgentBallot[] {
    return saved.ownOpenBallots.flatMap(({ ref, ballot: { voter } }) => {
      const { room, problem } = getVotingRoom(ref)
      const { question, warnFrom } = saved.followed.get(proposalKey(ref))!
      if (!room) return problem && now >= warnFrom ? [{ ref, voter, question }] : []
      if (room.summary.phase !== 'open' || room.votes.some((vote) => vote.voter === voter)) return []
      const leftMs = timeLeft(room)
      return leftMs <= warningWindowMs(room.governor) ? [{ ref, voter, question, leftMs }] : []
    })
  }

  return { rooms, start, follow, enter, refresh, recheckErc1271, getVotingRoom, getVotingRooms, urgentBallots }
})
