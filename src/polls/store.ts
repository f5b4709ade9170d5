import { useThrottleFn } from '@vueuse/core'
import { defineStore } from 'pinia'
import { computed, shallowReactive, shallowRef, type ShallowRef } from 'vue'
import { sleep } from '../async/loop.ts'
import { ViewerCount } from '../async/viewer-count.ts'
import { useWallet } from '../chain/wallet/store.ts'
import { noHistory } from '../waku/channel/channel.ts'
import { useWakuClient } from '../waku/page-client.ts'
import type { ArchiveReport } from './archive/report.ts'
import { diskFor, useFollowedPolls, type OwnBallot } from './followed-store.ts'
import type { BallotTerms } from './protocol/ballot.ts'
import type { PollLink, PollRef } from './protocol/link.ts'
import { signBallot, signPoll, signWithdrawal, type Signer } from './protocol/signing.ts'
import { announcementTopic } from './protocol/topic.ts'
import { encodePoll } from './protocol/wire.ts'
import { isPostdated } from './rules/history.ts'
import type { DetailedPoll } from './rules/list-order.ts'
import type { PollDraft } from './rules/poll-form.ts'
import { Announcements, type Listing } from './sync/announcements.ts'
import { LivePoll } from './sync/live-poll.ts'
import { outboxId } from './sync/outbox-id.ts'
import { viewOf, type PollView } from './sync/poll-view.ts'
import type { WithdrawalTerms } from './protocol/withdrawal.ts'
import { figuresOf, loadLastCount, type LastCount } from './sync/last-count.ts'

export type { PollView }

interface Watched {
  live: LivePoll
  view: ShallowRef<PollView>
}

/** A closed poll is kept alive in the background for this long, and after that only while its page is open. */
const republishAfterCloseMs = 30 * 86_400_000

/** The signature is part of the key: a forged copy of a poll has the real one's id. */
const watchKey = ({ id, poll }: PollLink): string => id + poll.signature

export const usePolls = defineStore('polls', () => {
  const wallet = useWallet()
  const client = useWakuClient()
  const saved = useFollowedPolls()
  const listings = shallowRef<Listing[]>([])
  const listingHistory = shallowRef(noHistory)
  /** By id, the latest view of each genuine poll that a page has shown. */
  const results = shallowReactive(new Map<string, PollView>())
  /** By ballot id, the choices that were sealed in this tab. They are never saved. */
  const sealedVotes = shallowReactive(new Map<string, Pick<BallotTerms, 'choice' | 'reason'>>())
  let announcements: Announcements | undefined

  /** Every poll that this browser knows: those announced, and those opened through a link. */
  const polls = computed((): DetailedPoll[] => {
    const all = new Map<string, Listing & PollLink>(listings.value.map((listing) => [listing.id, listing]))
    for (const [id, link] of saved.links) all.set(id, { ...all.get(id), ...link })
    return [...all.values()].map((one) => ({ ...one, followed: saved.links.has(one.id), voted: !!ownBallot(one.id) }))
  })

  const watched = new ViewerCount<Watched>({
    shown({ live, view }) {
      live.channel.background = false
      view.value = viewOf(live)
      client.refresh(live.channel)
    },
    hidden({ live }, key) {
      live.channel.background = true
      if (saved.has(live.link)) return
      live.stop()
      watched.items.delete(key)
    },
  })

  function startWatching(link: PollLink): Watched {
    const live = new LivePoll(client, link, diskFor(link), () => {
      view.value = viewOf(live)
      if (!live.isGenuine) return
      results.set(link.id, view.value)
      void saved.follow(link)
    })
    live.channel.background = true
    const view = shallowRef(viewOf(live))
    return { live, view }
  }

  function liveOf(link: PollLink): LivePoll {
    return watched.get(watchKey(link), () => startWatching(link)).live
  }

  /** Watches the followed polls in the background, to keep them whole and alive, and deletes the idle ones. */
  async function start(): Promise<void> {
    await saved.load()
    const living = [...saved.links.values()].filter(
      ({ poll }) => poll.endTime + republishAfterCloseMs > client.clock.now(),
    )
    for (const link of living) void resendOwnBallots(link)
    if (living.some(({ poll }) => poll.visibility === 'listed')) openDirectory()
    if (saved.prunable().length > 0) void prune()
  }

  async function prune(): Promise<void> {
    // A device whose clock has run ahead must not delete anything.
    while (!client.clock.verified) await sleep(1000)
    for (const link of saved.prunable()) if (!watched.items.has(watchKey(link))) await saved.forget(link)
  }

  function openDirectory(): void {
    const mirror = (): void => {
      listings.value = announcements!.listings()
      listingHistory.value = announcements!.channel.history
    }
    announcements ??= new Announcements(client, {
      follows: (id) => saved.links.has(id),
      changed: useThrottleFn(mirror, 100, true),
    })
  }

  /** Shows a poll live until `leave` is called. */
  function show(link: PollLink): { view: ShallowRef<PollView>; wantPower(account: string): void; leave(): void } {
    const { item, leave } = watched.show(watchKey(link), () => startWatching(link))
    void saved.noteOpened(link)
    return { view: item.view, wantPower: (account) => item.live.wantPower(account), leave }
  }

  /** The poll that a short link stands for: from this browser, from Waku or from an archive, whichever has it first. */
  async function resolve(
    ref: PollRef,
    signal: AbortSignal,
    report: (reports: ArchiveReport[]) => void,
  ): Promise<PollLink> {
    const known = await diskFor(ref).get<PollLink>(`poll/${ref.id}`)
    return known ?? (await import('./sync/resolve-link.ts')).resolveLink(client, ref, signal, report)
  }

  /** Deletes a poll from this browser, with its ballots. Opening its link brings back what the network still has. */
  async function forget(link: PollLink): Promise<void> {
    const live = watched.items.get(watchKey(link))?.live
    watched.items.delete(watchKey(link))
    await live?.discard()
    results.delete(link.id)
    await saved.forget(link)
  }

  async function signer({ approvalMayFollow = false } = {}): Promise<Signer> {
    const account = await wallet.requireAccount()
    return { account, sign: (data) => wallet.signTypedData(data, account, { approvalMayFollow }) }
  }

  async function createTimedPoll(draft: PollDraft): Promise<PollLink> {
    const author = await signer()
    await client.clock.settled()
    const link = await signPoll(draft, client.options.appName, author, () => client.clock.now())
    const { poll } = link
    await saved.follow(link)
    await saved.noteTookPart(link)
    const message = { label: 'Poll', notAfter: poll.endTime }
    await liveOf(link).send({ ...message, id: outboxId('opening', link.id) }, { opening: poll })
    if (poll.visibility === 'listed') {
      const topic = announcementTopic(poll.app)
      await client.outbox.send({ ...message, id: outboxId('announcement', link.id), topic, payload: encodePoll(poll) })
      openDirectory()
    }
    return link
  }

  function ownBallot(pollId: string): OwnBallot | undefined {
    return wallet.account ? saved.ballotOf(pollId, wallet.account) : undefined
  }

  function sendOwn(link: PollLink, { letter: id, ballot }: OwnBallot): Promise<void> {
    return liveOf(link).send({ id, label: 'Ballot', notAfter: link.poll.endTime }, { ballots: [ballot] })
  }

  /** A tab that closed at "Stored" may not have saved the ballot in its channel, where keep-alive would find it. */
  async function resendOwnBallots(link: PollLink): Promise<void> {
    const { channel } = liveOf(link)
    await channel.loaded
    if (client.clock.now() > link.poll.endTime) return
    for (const own of saved.ballotsIn(link.id)) if (!channel.entries.has(own.id)) await sendOwn(link, own)
  }

  async function sendTimedPollVote(link: PollLink, vote: Omit<BallotTerms, 'voter' | 'timestamp'>): Promise<void> {
    if (client.clock.now() < (link.poll.startTime ?? 0)) throw new Error('Voting has not started yet.')
    if (client.clock.verified && isPostdated(link.poll, client.clock.now())) {
      throw new Error('This poll is dated in the future, so a ballot could be lost unnoticed. Ask its author about it.')
    }
    if (liveOf(link).result.withdrawal) throw new Error('The author has withdrawn this poll.')
    // A Safe's owners may approve the ballot on-chain at any time before the close.
    const voter = await signer({ approvalMayFollow: true })
    // A changed vote must be the later one, even if the first came from a device whose clock ran ahead.
    const counted = liveOf(link).countedOf(voter.account)
    const earlier = [counted?.value, ownBallot(link.id)?.ballot].map((one) => (one?.timestamp ?? 0) + 1)
    const timestamp = Math.max(Math.floor(client.clock.now()), ...earlier)
    const { ballot, id } = await signBallot(link, { ...vote, voter: voter.account, timestamp }, voter)
    if (client.clock.now() > link.poll.endTime) throw new Error('The poll closed while you were signing.')

    if (ballot.sealed) sealedVotes.set(id, { choice: vote.choice, reason: vote.reason })
    const own: OwnBallot = { ballot, id, letter: outboxId('ballot', id) }
    await sendOwn(link, own)
    await saved.saveBallot(link, own)
  }

  /** Gives the outbox id of the withdrawal. */
  async function withdraw(link: PollLink, terms: Omit<WithdrawalTerms, 'timestamp'>): Promise<string> {
    const { endTime } = link.poll
    const withdrawal = await signWithdrawal(
      link,
      { ...terms, timestamp: Math.floor(client.clock.now()) },
      await signer(),
    )
    if (client.clock.now() > endTime) throw new Error('The poll has closed, so it can no longer be withdrawn.')
    const id = outboxId('withdrawal', link.id, withdrawal.timestamp)
    await liveOf(link).send({ id, label: 'Withdrawal', notAfter: endTime }, { withdrawal })
    return id
  }

  /** What a card can say of a poll without asking the network: its live count, or else the last visit's. */
  async function knownFigures(link: PollLink): Promise<LastCount['figures'] | undefined> {
    const live = watched.items.get(watchKey(link))?.live
    const isCounted = live?.isGenuine && !live.result.doubts.some(({ kind }) => kind === 'loading')
    return isCounted ? figuresOf(live.result) : (await loadLastCount(diskFor(link), link))?.figures
  }

  /** Whether a poll that is being watched was withdrawn, or has the account's ballot from any device. */
  function isDoneWith(link: PollLink, account: string): boolean {
    const live = watched.items.get(watchKey(link))?.live
    return !!live && !!(live.result.withdrawal ?? live.countedOf(account))
  }

  /** Signs the result as its author, whole or partial. Gives the outbox ids of what is published. */
  async function certify(link: PollLink, options?: { adopt?: boolean }): Promise<string[]> {
    const author = await signer()
    const ids = await (await import('./sync/attest.ts')).certify(liveOf(link), author, options)
    await saved.noteTookPart(link)
    return ids
  }

  async function witness(link: PollLink): Promise<string[]> {
    const account = await signer()
    const ids = await (await import('./sync/attest.ts')).witness(liveOf(link), account)
    await saved.noteTookPart(link)
    return ids
  }

  return {
    polls,
    results,
    ownBallots: saved.ownBallots,
    listingHistory,
    start,
    openDirectory,
    show,
    resolve,
    forget,
    ownBallot,
    tookPart: saved.tookPart,
    noteTookPart: saved.noteTookPart,
    createTimedPoll,
    sendTimedPollVote,
    sealedVotes,
    withdraw,
    knownFigures,
    isDoneWith,
    certify,
    witness,
    getDetailedTimedPolls: (): DetailedPoll[] => polls.value,
  }
})
