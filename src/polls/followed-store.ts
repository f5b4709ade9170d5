import { defineStore } from 'pinia'
import { shallowReactive } from 'vue'
import type { Disk } from '../storage/disk.ts'
import { disk, secretDisk } from '../storage/instances.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { attachmentDeleters } from './attachments.ts'
import type { Ballot } from './protocol/ballot.ts'
import type { PollLink, PollRef } from './protocol/link.ts'
import { isPrunable, type PollUse } from './rules/pruning.ts'
import { forgetPoll } from './sync/saved-polls.ts'

/** A ballot that was signed in this browser. */
export interface OwnBallot {
  ballot: Ballot
  /** Its id in the poll's channel. */
  id: string
  /** Its id in the outbox. The name is stored, so it stays. */
  letter: string
}

export const diskFor = ({ key }: PollRef): Disk => (key ? secretDisk : disk)

const ballotKey = (pollId: string, voter: string): string => `own-ballot/${pollId}/${voter}`

/** The polls that were opened or made in this browser, as they lie on its disk. Pages reach them through `usePolls`. */
export const useFollowedPolls = defineStore('followed-polls', () => {
  const { clock } = useWakuClient()
  /** By id. Only a poll whose signature has been checked is ever followed. */
  const links = shallowReactive(new Map<string, PollLink>())
  const uses = shallowReactive(new Map<string, PollUse>())
  /** By their keys on the disk. */
  const ownBallots = shallowReactive(new Map<string, OwnBallot>())

  async function load(): Promise<void> {
    for (const place of new Set([disk, secretDisk])) {
      for (const [, link] of await place.list<PollLink>('poll/')) links.set(link.id, link)
      for (const [key, use] of await place.list<PollUse>('poll-use/')) uses.set(key.slice('poll-use/'.length), use)
      for (const [key, own] of await place.list<OwnBallot>('own-ballot/')) ownBallots.set(key, own)
    }
  }

  function has({ id, poll }: PollLink): boolean {
    return links.get(id)?.poll.signature === poll.signature
  }

  async function follow(link: PollLink): Promise<void> {
    if (links.has(link.id)) return
    links.set(link.id, link)
    const key = `poll/${link.id}`
    if (!(await diskFor(link).get(key))) await saveUse(link, false)
    await diskFor(link).put(key, link)
  }

  async function saveUse(link: PollLink, tookPart: boolean): Promise<void> {
    const use = { opened: Math.floor(clock.now()), tookPart: tookPart || uses.get(link.id)?.tookPart === true }
    uses.set(link.id, use)
    await diskFor(link).put(`poll-use/${link.id}`, use)
  }

  /** Nothing says who made a poll that was saved with no record of its use, so opening it starts none. */
  async function noteOpened(link: PollLink): Promise<void> {
    const before = await diskFor(link).get<PollUse>(`poll-use/${link.id}`)
    if (before) await saveUse(link, before.tookPart)
  }

  function noteTookPart(link: PollLink): Promise<void> {
    return saveUse(link, true)
  }

  function ballotOf(pollId: string, voter: string): OwnBallot | undefined {
    return ownBallots.get(ballotKey(pollId, voter))
  }

  function ballotsIn(pollId: string): OwnBallot[] {
    return [...ownBallots].flatMap(([key, own]) => (key.startsWith(ballotKey(pollId, '')) ? own : []))
  }

  async function saveBallot(link: PollLink, own: OwnBallot): Promise<void> {
    await diskFor(link).put(ballotKey(link.id, own.ballot.voter), own)
    ownBallots.set(ballotKey(link.id, own.ballot.voter), own)
  }

  function tookPart(pollId: string): boolean {
    return uses.get(pollId)?.tookPart === true || ballotsIn(pollId).length > 0
  }

  function prunable(): PollLink[] {
    return [...links.values()].filter(({ id, poll }) => isPrunable(poll, uses.get(id), clock.now()) && !tookPart(id))
  }

  async function forget(link: PollLink): Promise<void> {
    for (const deleteAttachments of attachmentDeleters) await deleteAttachments(diskFor(link), link)
    await forgetPoll(diskFor(link), link)
    for (const { ballot } of ballotsIn(link.id)) ownBallots.delete(ballotKey(link.id, ballot.voter))
    uses.delete(link.id)
    links.delete(link.id)
  }

  return {
    links,
    uses,
    ownBallots,
    load,
    has,
    follow,
    noteOpened,
    noteTookPart,
    ballotOf,
    ballotsIn,
    saveBallot,
    tookPart,
    prunable,
    forget,
  }
})
