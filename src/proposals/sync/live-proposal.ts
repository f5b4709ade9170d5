import { readHeader } from '../../chain/rpc/block-header.ts'
import type { Reading } from '../../chain/rpc/read-result.ts'
import { withRpc } from '../../chain/rpc/client.ts'
import { describeError } from '../../chain/wallet/errors.ts'
import type { BallotScope, Vote } from '../../contracts/ballots.ts'
import type { Channel, Entry, History } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'
import { keepAlive, packBySize } from '../../waku/channel/republish.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import type { Content } from '../protocol/content.ts'
import { ProposalFacts } from './chain-reads.ts'
import { readGovernor, type Governor } from '../governor/governor.ts'
import type { ProposalRef } from '../protocol/link.ts'
import { predict, type Prediction } from '../rules/predict.ts'
import { readContent, readSummary, readVotes } from '../governor/reads.ts'
import { worthlessAfter, type Sighting } from '../rules/deadline.ts'
import { acceptMessages, type HeldBallot } from '../protocol/verify.ts'
import { ballotSize, encodeBallots, proposalTopic } from '../protocol/wire.ts'

/** All that is known of a proposal at one moment. */
export interface Room extends Sighting {
  ref: ProposalRef
  governor: Governor
  content: Content
  scope: BallotScope
  /** The committed votes, oldest first. They add up to the summary's totals. */
  votes: Vote[]
  prediction: Prediction
  history: History
  powerOf(account: string): Reading<bigint> | undefined
  /** Whether a Store node has returned this ballot. */
  isStored(id: string): boolean
}

/** A room with a problem is the last one that could be read. */
export interface RoomState {
  room?: Room
  problem?: string
}

type OnChain = Pick<Room, 'governor' | 'content' | 'scope' | 'votes' | 'summary' | 'seenAt'>

const walletPatience = 300_000

/** One proposal, followed live: its votes from the chain, its ballots from Waku, and what committing them would do. */
export class ProposalWatch {
  readonly #ref: ProposalRef
  readonly #client: WakuClient
  readonly #changed: (state: RoomState) => void
  readonly #reading: Loop
  readonly #judging: Loop
  #keeping?: Loop
  #chain?: OnChain
  #facts?: ProposalFacts
  #channel?: Channel<HeldBallot>
  #prediction?: Prediction
  #problem?: string
  #read: Promise<void> = Promise.resolve()
  #walletsAskedAt = performance.now()
  #background = true
  #stopped = false

  constructor(client: WakuClient, ref: ProposalRef, changed: (state: RoomState) => void) {
    this.#ref = ref
    this.#client = client
    this.#changed = changed
    this.#judging = startLoop(async () => {
      this.#judge()
      return (await this.#facts?.ask()) ? 0 : 60_000
    })
    this.#reading = startLoop(async () => {
      await this.refresh()
      const settled = this.#chain && !this.#problem && ['rejected', 'executed'].includes(this.#chain.summary.phase)
      return this.#background || settled ? 20_000 : 3000
    })
  }

  /** A watch that no page is showing asks less often. */
  set background(background: boolean) {
    this.#background = background
    if (this.#channel) this.#channel.background = background
    if (background) return
    this.#reading.soon()
    if (this.#channel) this.#client.refresh(this.#channel)
  }

  /** Reads the chain now, after any read that is under way. Never rejects. */
  refresh(): Promise<void> {
    return (this.#read = this.#read.then(async () => {
      this.#problem = await this.#readChain().then(() => undefined, describeError)
      this.#facts?.retry()
      if (performance.now() - this.#walletsAskedAt > walletPatience) this.askWalletsAgain()
      this.#judge()
      this.#judging.soon()
    }))
  }

  askWalletsAgain(): void {
    if (this.#chain?.summary.phase !== 'open') return
    this.#walletsAskedAt = performance.now()
    this.#facts?.forgetWallets()
  }

  stop(): void {
    this.#stopped = true
    for (const loop of [this.#reading, this.#judging, this.#keeping]) loop?.stop()
    if (this.#channel) this.#client.close(this.#channel)
  }

  async #readChain(): Promise<void> {
    const ref = this.#ref
    const governor = await readGovernor(ref.chainId, ref.governor)
    const [content, summary] = await Promise.all([this.#chain?.content ?? readContent(ref), readSummary(ref)])
    const seenAt = performance.now()
    const votes = await readVotes(ref, summary, this.#chain?.votes)
    const scope = {
      chainId: ref.chainId,
      governor: ref.governor,
      proposalId: BigInt(ref.id),
      question: content.question,
    }
    if (!this.#channel) await this.#open(scope, summary.createdAt)
    // A reorganisation can move the snapshot.
    if (this.#facts?.snapshot !== summary.snapshot) {
      this.#facts = new ProposalFacts(scope, governor.token.address, summary.snapshot)
    }
    // Between blocks the clock stands still, and time goes on.
    const earlier = this.#chain?.summary.clock === summary.clock ? this.#chain.seenAt : undefined
    this.#chain = { governor, content, scope, summary, votes, seenAt: earlier ?? seenAt }
  }

  async #open(scope: BallotScope, createdAt: number): Promise<void> {
    const client = this.#client
    const head = await withRpc(scope.chainId, (rpc) => readHeader(rpc, 'latest'))
    if (this.#stopped) return
    const chainAhead = Math.max(0, Number(head.timestamp) * 1000 - client.clock.now())
    let lastHistory = ''
    const channel = client.open<HeldBallot>(
      {
        topic: proposalTopic(client.options.appName, this.#ref),
        // Saved ballots were checked against this question. An RPC that cut it short must not spoil them for good.
        name: `${proposalTopic(client.options.appName, this.#ref)}/${scope.question.length}`,
        since: createdAt - chainAhead,
        accept: (envelopes) =>
          acceptMessages(
            scope,
            envelopes.map(({ payload }) => payload),
          ),
        onEntries: () => this.#judging.soon(100),
        onHistory: ({ completeTo, ...rest }) => {
          const history = JSON.stringify([rest, completeTo > 0])
          if (history !== lastHistory) this.#judging.soon(100)
          lastHistory = history
        },
      },
      { background: this.#background },
    )
    this.#channel = channel
    this.#keeping = keepAlive(client, channel, {
      label: 'Ballots, published again',
      wanted: () => {
        const open = this.#chain?.summary.phase === 'open'
        return open ? (this.#prediction?.ready ?? []).map(({ id }) => channel.entries.get(id)!) : []
      },
      pack: async (entries: Entry<HeldBallot>[]) =>
        packBySize(
          entries.map(({ value }) => value),
          ballotSize,
        ).map((ballots) => ({
          payload: encodeBallots(ballots),
          notAfter: worthlessAfter(this.#chain!, client.clock.now()),
        })),
    })
  }

  #judge(): void {
    if (this.#stopped) return
    const [chain, facts, channel, problem] = [this.#chain, this.#facts, this.#channel, this.#problem]
    if (!chain || !facts || !channel) return this.#changed({ problem })
    const ballots = [...channel.entries.values()].map(({ value }) => value)
    this.#prediction = predict(ballots, chain.votes, {
      power: (voter) => facts.power(voter),
      vouched: (ballot) => facts.vouched(ballot),
      // After the deadline the governor tries no ballot, and none will count.
      accepted: (ballot) => (chain.summary.phase === 'open' ? facts.accepted(ballot) : { known: true, value: true }),
    })
    const room: Room = {
      ...chain,
      ref: this.#ref,
      prediction: this.#prediction,
      history: channel.history,
      powerOf: (account) => {
        const power = facts.power(account)
        if (!power) this.#judging.soon(100)
        return power
      },
      isStored: (id) => channel.entries.get(id)?.firstStored !== undefined,
    }
    this.#changed({ room, problem })
  }
}
