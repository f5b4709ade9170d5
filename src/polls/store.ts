import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'
import { defineStore } from 'pinia'
import { shallowReactive, shallowRef, type ShallowRef } from 'vue'
import { useWallet } from '../chain/wallet/store.ts'
import { disk, secretDisk } from '../storage/instances.ts'
import type { Disk } from '../storage/disk.ts'
import { noHistory } from '../waku/channel/channel.ts'
import { packBySize } from '../waku/channel/republish.ts'
import { useWaku } from '../waku/store.ts'
import type { Ballot, BallotTerms } from './protocol/ballot.ts'
import { Announcements, type Listing } from './sync/announcements.ts'
import type { PollDraft } from './rules/poll-form.ts'
import type { PollLink } from './protocol/link.ts'
import { signBallot, signCertificate, signPoll, type Signer } from './protocol/signing.ts'
import { announcementTopic } from './protocol/topic.ts'
import { viewOf, type PollView } from './sync/poll-view.ts'
import { LivePoll } from './sync/live-poll.ts'
import { ballotSize, encodePoll } from './protocol/wire.ts'

/** A ballot that was signed in this browser. */
export interface OwnBallot {
  ballot: Ballot
  /** Its id in the poll's channel, and in the outbox. */
  id: string
  letter: string
}

export interface DetailedPoll extends Listing, PollLink {
  /** Opened or made in this browser. */
  followed: boolean
  /** Whether the connected account has voted in it from this browser. */
  voted: boolean
}

/** A closed poll is kept alive in the background for this long, and after that only while its page is open. */
const republishAfterCloseMs = 30 * 86_400_000

const diskFor = ({ key }: PollLink): Disk => (key ? secretDisk : disk)
const outboxId = (...parts: unknown[]): string => bytesToHex(sha256(utf8ToBytes(parts.join())))

export const usePolls = defineStore('polls', () => {
  const wallet = useWallet()
  const client = useWaku().client()
  const followed = shallowReactive(new Map<string, PollLink>())
  const ownBallots = shallowReactive(new Map<string, OwnBallot>())
  const listings = shallowRef<Listing[]>([])
  const listingHistory = shallowRef(noHistory)
  const watches = new Map<string, { watch: LivePoll; view: ShallowRef<PollView>; viewers: number }>()
  let directory: Announcements | undefined
  let listingsStale = false

  async function load(): Promise<void> {
    for (const place of new Set([disk, secretDisk])) {
      for (const [, link] of await place.list<PollLink>('poll/')) followed.set(link.id, link)
      for (const [key, own] of await place.list<OwnBallot>('own-ballot/')) ownBallots.set(key, own)
    }
  }

  /** Watches the followed polls in the background, to keep them whole and alive. */
  async function start(): Promise<void> {
    await load()
    const living = [...followed.values()].filter(
      ({ poll }) => poll.endTime + republishAfterCloseMs > client.clock.now(),
    )
    for (const link of living) void resendUnheld(link)
    if (living.some(({ poll }) => poll.visibility === 'listed')) openDirectory()
  }

  function openDirectory(): void {
    directory ??= new Announcements(client, {
      follows: (id) => followed.has(id),
      changed() {
        if (listingsStale) return
        listingsStale = true
        setTimeout(() => {
          listingsStale = false
          listings.value = directory!.listings()
          listingHistory.value = directory!.channel.history
        }, 100)
      },
    })
  }

  /** The signature is part of the key: a forged copy of a poll has the real one's id. */
  const watchKey = ({ id, poll }: PollLink): string => id + poll.signature

  /** Only a poll whose signature has been checked is ever followed. */
  const isFollowed = ({ id, poll }: PollLink): boolean => followed.get(id)?.poll.signature === poll.signature

  function watchOf(link: PollLink): { watch: LivePoll; view: ShallowRef<PollView>; viewers: number } {
    const known = watches.get(watchKey(link))
    if (known) return known
    const changed = (): void => {
      view.value = viewOf(watch)
      const { authorVerified } = view.value
      if (authorVerified?.known && authorVerified.value) void follow(link)
    }
    const watch = new LivePoll(client, link, diskFor(link), changed)
    watch.channel.background = true
    const view = shallowRef(viewOf(watch))
    const made = { watch, view, viewers: 0 }
    watches.set(watchKey(link), made)
    return made
  }

  async function follow(link: PollLink): Promise<void> {
    if (followed.has(link.id)) return
    followed.set(link.id, link)
    await diskFor(link).put(`poll/${link.id}`, link)
  }

  /** Shows a poll live until `leave` is called. */
  function show(link: PollLink): { view: ShallowRef<PollView>; wantPower(account: string): void; leave(): void } {
    const shown = watchOf(link)
    const { watch, view } = shown
    shown.viewers++
    watch.channel.background = false
    view.value = viewOf(watch)
    client.refresh(watch.channel)
    return {
      view,
      wantPower: (account) => watch.wantPower(account),
      leave() {
        if (--shown.viewers > 0) return
        watch.channel.background = true
        if (isFollowed(link)) return
        watch.stop()
        watches.delete(watchKey(link))
      },
    }
  }

  async function signer(): Promise<Signer> {
    const account = await wallet.requireAccount()
    return { account, sign: (data) => wallet.signTypedData(data, account) }
  }

  async function createTimedPoll(draft: PollDraft): Promise<PollLink> {
    const author = await signer()
    await client.clock.settled()
    const link = await signPoll(draft, client.options.appName, author, () => client.clock.now())
    const { poll } = link
    await follow(link)
    const letter = { label: 'Poll', notAfter: poll.endTime }
    await watchOf(link).watch.send({ ...letter, id: outboxId('opening', link.id) }, { opening: poll })
    if (poll.visibility === 'listed') {
      const topic = announcementTopic(poll.app)
      await client.outbox.send({ ...letter, id: outboxId('announcement', link.id), topic, payload: encodePoll(poll) })
      openDirectory()
    }
    return link
  }

  const ballotKey = (poll: string, voter: string): string => `own-ballot/${poll}/${voter}`

  function ownBallot(poll: string): OwnBallot | undefined {
    return wallet.account ? ownBallots.get(ballotKey(poll, wallet.account)) : undefined
  }

  function sendOwn(link: PollLink, { letter, ballot }: OwnBallot): Promise<void> {
    return watchOf(link).watch.send({ id: letter, label: 'Ballot', notAfter: link.poll.endTime }, { ballots: [ballot] })
  }

  /** A tab that closed at "Stored" may not have saved the ballot in its channel, where keep-alive would find it. */
  async function resendUnheld(link: PollLink): Promise<void> {
    const { channel } = watchOf(link).watch
    await channel.loaded
    if (client.clock.now() > link.poll.endTime) return
    for (const [key, own] of ownBallots) {
      if (key.startsWith(ballotKey(link.id, '')) && !channel.entries.has(own.id)) await sendOwn(link, own)
    }
  }

  async function sendTimedPollVote(link: PollLink, vote: Omit<BallotTerms, 'voter' | 'timestamp'>): Promise<void> {
    const voter = await signer()
    // A changed vote must be the later one, even if the first came from a device whose clock ran ahead.
    const counted = watchOf(link).watch.result.counted.find(({ entry }) => entry.value.voter === voter.account)
    const earlier = [counted?.entry.value, ownBallot(link.id)?.ballot].map((one) => (one?.timestamp ?? 0) + 1)
    const timestamp = Math.max(Math.floor(client.clock.now()), ...earlier)
    const { ballot, id } = await signBallot(link, { ...vote, voter: voter.account, timestamp }, voter)
    if (client.clock.now() > link.poll.endTime) throw new Error('The poll closed while you were signing.')

    const own: OwnBallot = { ballot, id, letter: outboxId('ballot', id) }
    await sendOwn(link, own)
    await diskFor(link).put(ballotKey(link.id, voter.account), own)
    ownBallots.set(ballotKey(link.id, voter.account), own)
  }

  /** Publishes the certificate with its ballots, which Store may have dropped since the close. Gives the outbox ids. */
  async function certify(link: PollLink): Promise<string[]> {
    const author = await signer()
    if (author.account !== link.poll.owner) throw new Error('Only the poll’s author can certify its result.')
    const { watch } = watchOf(link)
    const { counted, tally, record } = watch.result
    const digests = counted.map(({ entry }) => entry.value.digest)
    const timestamp = Math.max(Math.floor(client.clock.now()), (record?.certificate.timestamp ?? 0) + 1)
    const pages = await signCertificate(link, { digests, tally }, author, timestamp)
    const packs = packBySize(
      counted.map(({ entry }) => entry.value),
      ballotSize,
    )
    const messages = [...packs.map((ballots) => ({ ballots })), ...pages.map((certificate) => ({ certificate }))]
    const ids = messages.map((_, index) => outboxId('certificate', pages[0]!.certificate.signature, index))
    for (const [index, message] of messages.entries())
      await watch.send({ id: ids[index]!, label: 'Certificate' }, message)
    return ids
  }

  /** Every poll that this browser knows: those announced, and those opened through a link. */
  function getDetailedTimedPolls(): DetailedPoll[] {
    const all = new Map<string, Listing & PollLink>(listings.value.map((listing) => [listing.id, listing]))
    for (const [id, link] of followed) all.set(id, { ...all.get(id), ...link })
    return [...all.values()].map((one) => ({ ...one, followed: followed.has(one.id), voted: !!ownBallot(one.id) }))
  }

  return {
    listingHistory,
    start,
    openDirectory,
    show,
    ownBallot,
    createTimedPoll,
    sendTimedPollVote,
    certify,
    getDetailedTimedPolls,
  }
})
