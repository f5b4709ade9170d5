import { fromHex } from '../../chain/bytes.ts'
import { findChain } from '../../chain/chains.ts'
import { checkContractSignatures } from '../../chain/signatures/erc1271.ts'
import { readHoldings } from '../../chain/power/power.ts'
import { ReadQueue } from '../../chain/rpc/read-queue.ts'
import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Accepted, Channel, Entry } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'
import { startRepublishing } from '../../waku/channel/republish.ts'
import { startLoop } from '../../async/loop.ts'
import { versionOf, type Poll } from '../protocol/poll.ts'
import { surplusAnnouncements } from '../rules/pruning.ts'
import { announcementTopic } from '../protocol/topic.ts'
import { verifyPolls } from '../protocol/verify.ts'
import { decodePoll, encodePoll } from '../protocol/wire.ts'

interface Announcement {
  poll: Poll
  digest: string
  ecdsa: boolean
}

export interface Listing {
  id: string
  poll: Poll
  /** Whether the author holds the poll's token today. Absent while that is not known. */
  backed?: boolean
}

async function acceptAnnouncements(app: string, payloads: Uint8Array[]): Promise<Accepted<Announcement>[][]> {
  const polls = payloads.map((payload) => {
    try {
      const poll = decodePoll(payload)
      return poll.app === app && poll.visibility === 'listed' ? poll : undefined
    } catch {
      return undefined
    }
  })
  const accepted = new Map<Poll | undefined, Accepted<Announcement>[]>()
  const chains = Map.groupBy(
    polls.filter((poll) => poll !== undefined),
    (poll) => `${poll.chainId}/${versionOf(poll)}`,
  )
  for (const group of chains.values()) {
    for (const [index, check] of (await verifyPolls(group)).entries()) {
      const poll = group[index]!
      if (check) accepted.set(poll, [{ id: check.id, value: { poll, digest: check.digest, ecdsa: check.ecdsa } }])
    }
  }
  return polls.map((poll) => accepted.get(poll) ?? [])
}

/** A queue whose questions go to each poll's own chain. */
function queueByChain(
  read: (chainId: number, group: Announcement[]) => Promise<ReadResult<boolean>[]>,
): ReadQueue<Announcement, boolean> {
  return new ReadQueue(async (all) => {
    const answers = new Map<Announcement, ReadResult<boolean>>()
    await Promise.all(
      [...Map.groupBy(all, ({ poll }) => poll.chainId)].map(async ([chainId, group]) =>
        (await read(chainId, group)).forEach((answer, index) => answers.set(group[index]!, answer)),
      ),
    )
    return all.map((one) => answers.get(one)!)
  })
}

const pruneIntervalMs = 30_000

const holdingKey = ({ chainId, token, owner }: Poll): string => `${chainId}/${token}/${owner}`

/**
 * The listed polls. To sort thousands of them in a few calls, it asks the chain about today and not about each
 * poll's own block. A poll's page makes the exact checks.
 */
export class Announcements {
  readonly channel: Channel<Announcement>
  readonly #holds = queueByChain((chainId, group) =>
    readHoldings(
      chainId,
      group.map(({ poll }) => ({ token: poll.token!, holder: poll.owner })),
    ),
  )
  readonly #contractSignatures = queueByChain((chainId, group) =>
    checkContractSignatures(
      { chainId },
      group.map(({ poll, digest }) => ({ signer: poll.owner, digest, signature: fromHex(poll.signature) })),
    ),
  )

  constructor(client: WakuClient, host: { follows(id: string): boolean; changed(): void }) {
    const app = client.options.appName
    const queues = [this.#holds, this.#contractSignatures]
    let lastRetry = performance.now()
    let lastPruning = -Infinity
    let bytesSincePruning = 0
    const prune = async (): Promise<void> => {
      lastPruning = performance.now()
      bytesSincePruning = 0
      // A device whose clock has run ahead must not take every announcement for an old one.
      if (await this.#prune(host.follows, client.clock.verified ? client.clock.now() : 0)) host.changed()
    }
    const asking = startLoop(async () => {
      if (performance.now() - lastRetry > 10_000) {
        queues.forEach((queue) => queue.retry())
        lastRetry = performance.now()
      }
      const asked = await Promise.all(queues.map((queue) => queue.flush(false)))
      if (asked.includes(true)) host.changed()
      if (this.channel.history.state !== 'reading' && performance.now() - lastPruning > pruneIntervalMs) await prune()
      return asked.includes(true) ? 100 : 2000
    })
    this.channel = client.open<Announcement>({
      topic: announcementTopic(app),
      accept: (envelopes) =>
        acceptAnnouncements(
          app,
          envelopes.map(({ payload }) => payload),
        ),
      async makeRoom(bytes) {
        bytesSincePruning += bytes
        if (bytesSincePruning > 4_000_000) await prune()
      },
      // Any of them may be dropped, and reading the topic again loses nothing.
      lastingEntries: () => Math.min(1, this.channel.entries.size),
      onEntries: (entries) => {
        for (const { id, value } of entries.filter(({ value }) => findChain(value.poll.chainId))) {
          if (!value.ecdsa) this.#contractSignatures.want(id, value)
          if (value.poll.token) this.#holds.want(holdingKey(value.poll), value)
        }
        asking.soon(50)
        host.changed()
      },
      onHistory: host.changed,
    })
    startRepublishing(client, this.channel, {
      label: 'Poll, announced again',
      wanted: () =>
        this.#genuine().filter(({ value }) => host.follows(value.digest) && value.poll.endTime > client.clock.now()),
      pack: async (entries) =>
        entries.map(({ value }) => ({ payload: encodePoll(value.poll), notAfter: value.poll.endTime })),
    })
  }

  listings(): Listing[] {
    return this.#genuine().map(({ value: { digest, poll } }) => ({ id: digest, poll, backed: this.#isBacked(poll) }))
  }

  #isBacked(poll: Poll): boolean | undefined {
    const holds = this.#holds.readings.get(holdingKey(poll))
    return holds?.known ? holds.value : undefined
  }

  #isGenuine({ id, value }: Entry<Announcement>): boolean | undefined {
    if (!findChain(value.poll.chainId)) return undefined
    const verdict = this.#contractSignatures.readings.get(id)
    return value.ecdsa || (verdict?.known ? verdict.value : undefined)
  }

  #genuine(): Entry<Announcement>[] {
    return [...this.channel.entries.values()].filter((entry) => this.#isGenuine(entry))
  }

  /** Tells whether anything was dropped. */
  async #prune(follows: (id: string) => boolean, now: number): Promise<boolean> {
    const { entries } = this.channel
    const held = [...entries.values()].map((entry) => {
      const { poll, digest } = entry.value
      const known = { followed: follows(digest), genuine: this.#isGenuine(entry), backed: this.#isBacked(poll) }
      return { id: entry.id, lastStored: entry.lastStored, poll, ...known }
    })
    const surplus = surplusAnnouncements(held, now)
    if (surplus.length === 0) return false
    this.channel.drop(surplus)
    this.#contractSignatures.keepOnly(new Set(entries.keys()))
    this.#holds.keepOnly(new Set([...entries.values()].map(({ value }) => holdingKey(value.poll))))
    await this.channel.compact()
    return true
  }
}
