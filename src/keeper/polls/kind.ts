import { startLoop } from '../../async/loop.ts'
import { readLink, type PollLink, type PollRef } from '../../polls/protocol/link.ts'
import { Announcements } from '../../polls/sync/announcements.ts'
import { verifiedLink } from '../../polls/sync/find-poll.ts'
import { resolveLink } from '../../polls/sync/resolve-link.ts'
import type { Keeper, Kind, Running } from '../kind.ts'
import { hasRoom, isOfSpace, isWanted } from './admission.ts'
import { keepPoll, type KeptPoll } from './kept-poll.ts'
import { readEarlierFile } from './result-writer.ts'

export const followedPrefix = 'keeper/poll/'

/** The text that a short link leaves out: from this keeper's own copies, from an archive, or else from Waku. */
async function resolve(keeper: Keeper, ref: PollRef, signal: AbortSignal): Promise<PollLink> {
  const { client, disk, log } = keeper
  const saved = await disk.get<PollLink>(followedPrefix + ref.id)
  const poll = saved?.poll ?? (await readEarlierFile(keeper, ref))?.poll
  const link = poll && (await verifiedLink(client.options.appName, ref, poll))
  if (link) return link
  log.event('poll-awaited', { poll: ref.id })
  return resolveLink(client, ref, signal, (reports) => {
    for (const { url, problem } of reports) if (problem) log.change(url, 'file-refused', { file: url, problem })
  })
}

async function start(keeper: Keeper, linked: (PollLink | PollRef)[]): Promise<Running> {
  const { client, disk, log, settings } = keeper
  const kept = new Map<string, KeptPoll>()
  const stopping = new AbortController()

  async function follow(link: PollLink): Promise<void> {
    const { id, poll, key } = link
    if (kept.has(id)) return
    kept.set(
      id,
      keepPoll(keeper, link, () => void release(id, 'poll-forged')),
    )
    await disk.put(followedPrefix + id, link)
    log.event('poll-followed', { poll: id, question: key ? undefined : poll.question })
  }

  async function release(id: string, event: string): Promise<void> {
    await kept.get(id)?.forget()
    kept.delete(id)
    await disk.remove([followedPrefix + id])
    log.event(event, { poll: id })
  }

  const isInSpace = ({ poll }: PollLink): boolean => isWanted(poll, settings.spaces, client.clock.now())
  const isLinked = (id: string): boolean => linked.some((ref) => ref.id === id)

  async function review(): Promise<void> {
    // A server's clock that has jumped ahead must not cost a poll its records.
    if (!client.clock.verified) return
    for (const [id, { link }] of kept) if (!isLinked(id) && !isInSpace(link)) await release(id, 'poll-released')
    for (const { id, poll, backed } of announcements.listings()) {
      if (!backed || kept.has(id) || !isInSpace({ id, poll })) continue
      const others = [...kept.values()].map(({ link }) => link.poll)
      if (hasRoom(poll, others)) await follow({ id, poll })
      else log.change(`full/${poll.token}/${poll.owner}`, 'too-many-polls', { token: poll.token, author: poll.owner })
    }
  }

  for (const target of linked) {
    if ('poll' in target) await follow(target)
    else {
      resolve(keeper, target, stopping.signal).then(follow, ({ message }: Error) => {
        if (!stopping.signal.aborted) log.event('poll-failed', { poll: target.id, cause: message })
      })
    }
  }
  for (const [, link] of await disk.list<PollLink>(followedPrefix))
    if (isOfSpace(link.poll, settings.spaces)) await follow(link)

  const reviewing = startLoop(() => review().then(() => (client.clock.verified ? 60_000 : 1000)))
  // A listed poll is announced again for as long as it is kept, whether a space or a link named it.
  const announcements = new Announcements(client, { follows: (id) => kept.has(id), changed: () => reviewing.soon(500) })
  return {
    stop() {
      stopping.abort()
      reviewing.stop()
      for (const poll of kept.values()) poll.stop()
    },
  }
}

export const pollKind: Kind<PollLink | PollRef> = {
  readLink(route, { config }) {
    if (!route.startsWith('/poll/')) return undefined
    const target = readLink(route.slice('/poll/'.length))
    if ('poll' in target && target.poll.app !== config.appName) {
      throw new Error('Its poll was made on another Hustings site, with a network of its own.')
    }
    return target
  },
  start,
}
