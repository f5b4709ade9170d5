import { readHeader } from '../../chain/rpc/block-header.ts'
import type { ReadResult } from '../../chain/rpc/read-result.ts'
import { withRpc } from '../../chain/rpc/client.ts'
import { describeError } from '../../chain/wallet/errors.ts'
import type { BallotScope, Vote } from '../../contracts/ballots.ts'
import type { Channel, Entry, History } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'
import { startRepublishing, packBySize } from '../../waku/channel/republish.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import type { Content } from '../protocol/content.ts'
import { ProposalChainReads } from './chain-reads.ts'
import { readGovernor, type Governor } from '../governor/governor.ts'
import type { ProposalRef } from '../protocol/link.ts'
import { predict, type Prediction } from '../rules/predict.ts'
import { isOver, readContent } from '../governor/reads.ts'
import { readSummaryAndVotes } from '../governor/votes.ts'
import { sumVotes } from '../rules/outcome.ts'
import { ballotExpiry, type SummaryReadAt } from '../rules/deadline.ts'
import { acceptMessages, type DecodedBallot } from '../protocol/verify.ts'
import { ballotSize, encodeBallots, proposalTopic } from '../protocol/wire.ts'

/** All that is known of a proposal at one moment. */
export interface Room extends SummaryReadAt {
  ref: ProposalRef
  governor: Governor
  content: Content
  scope: BallotScope
  /** The committed votes that make up the summary's totals. */
  votes: Vote[]
  prediction: Prediction
  history: History
  powerOf(account: string): ReadResult<bigint> | undefined
  /** Whether a Store node has returned this ballot. */
  isStored(id: string): boolean
}

/** A room with a problem is the last one that could be read. */
export interface RoomState {
  room?: Room
  problem?: string
}

type OnChain = Pick<Room, 'governor' | 'content' | 'scope' | 'votes' | 'summary' | 'seenAt'>

const erc1271RecheckMs = 300_000

/** One proposal, followed live: its votes from the chain, its ballots from Waku, and what committing them would do. */
export class LiveProposal {
  readonly #ref: ProposalRef
  readonly #client: WakuClient
  readonly #changed: (state: RoomState) => void
  readonly #reading: Loop
  readonly #predicting: Loop
  #republishing?: Loop
  #chain?: OnChain
  #chainReads?: ProposalChainReads
  #channel?: Channel<DecodedBallot>
  #prediction?: Prediction
  #problem?: string
  #read: Promise<void> = Promise.resolve()
  #erc1271CheckedAt = performance.now()
  #background = true
  #stopped = false

  constructor(client: WakuClient, ref: ProposalRef, changed: (state: RoomState) => void) {
    this.#ref = ref
    this.#client = client
    this.#changed = changed
    this.#predicting = startLoop(async () => {
      this.#predict()
      return (await this.#chainReads?.ask()) ? 0 : 60_000
    })
    this.#reading = startLoop(async () => {
      await this.refresh()
      const settled = this.#chain && !this.#problem && isOver(this.#chain.summary.phase)
      return this.#background || settled ? 20_000 : 3000
    })
  }

  /** A proposal that no page is showing is read less often. */
  get background(): boolean {
    return this.#background
  }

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
      this.#chainReads?.retry()
      if (performance.now() - this.#erc1271CheckedAt > erc1271RecheckMs) this.recheckErc1271()
      this.#predict()
      this.#predicting.soon()
    }))
  }

  recheckErc1271(): void {
    if (this.#chain?.summary.phase !== 'open') return
    this.#erc1271CheckedAt = performance.now()
    this.#chainReads?.forgetWallets()
  }

  stop(): void {
    this.#stopped = true
    for (const loop of [this.#reading, this.#predicting, this.#republishing]) loop?.stop()
    if (this.#channel) this.#client.close(this.#channel)
  }

  async #readChain(): Promise<void> {
    const ref = this.#ref
    const { summary, votes, seenAt } = await readSummaryAndVotes(ref, this.#chain?.votes)
    const [content, governor] = await Promise.all([
      this.#chain?.content ?? readContent(ref),
      // Executing a proposal can change the governor's rules, or move it.
      this.#chain?.summary.phase === summary.phase ? this.#chain.governor : readGovernor(ref.chainId, ref.governor),
    ])
    const scope = {
      chainId: ref.chainId,
      governor: ref.governor,
      proposalId: BigInt(ref.id),
      question: content.question,
    }
    if (!this.#channel) await this.#open(scope, summary.createdAt)
    // A reorganisation can move the snapshot.
    if (this.#chainReads?.snapshot !== summary.snapshot) {
      this.#chainReads = new ProposalChainReads(scope, governor.token.address, summary.snapshot)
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
    const channel = client.open<DecodedBallot>(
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
        onEntries: () => this.#predicting.soon(100),
        onHistory: ({ completeTo, ...rest }) => {
          const history = JSON.stringify([rest, completeTo > 0])
          if (history !== lastHistory) this.#predicting.soon(100)
          lastHistory = history
        },
      },
      { background: this.#background },
    )
    this.#channel = channel
    this.#republishing = startRepublishing(client, channel, {
      label: 'Ballots, published again',
      wanted: () => {
        const open = this.#chain?.summary.phase === 'open'
        return open ? (this.#prediction?.ready ?? []).map(({ id }) => channel.entries.get(id)!) : []
      },
      pack: async (entries: Entry<DecodedBallot>[]) =>
        packBySize(
          entries.map(({ value }) => value),
          ballotSize,
        ).map((ballots) => ({
          payload: encodeBallots(ballots),
          notAfter: ballotExpiry(this.#chain!, client.clock.now()),
        })),
    })
  }

  #predict(): void {
    if (this.#stopped) return
    const [chain, chainReads, channel, problem] = [this.#chain, this.#chainReads, this.#channel, this.#problem]
    if (!chain || !chainReads || !channel) return this.#changed({ problem })
    const ballots = [...channel.entries.values()].map(({ value }) => value)
    const prediction = predict(ballots, chain.votes, {
      power: (voter) => chainReads.power(voter),
      contractSignature: (ballot) => chainReads.contractSignature(ballot),
      // After the deadline the governor tries no ballot, and none will count.
      accepted: (ballot) =>
        chain.summary.phase === 'open' ? chainReads.accepted(ballot) : { known: true, value: true },
    })
    this.#prediction = { ...prediction, totals: sumVotes(prediction.ready, chain.summary.totals) }
    const room: Room = {
      ...chain,
      ref: this.#ref,
      prediction: this.#prediction,
      history: channel.history,
      powerOf: (account) => {
        const power = chainReads.power(account)
        if (!power) this.#predicting.soon(100)
        return power
      },
      isStored: (id) => channel.entries.get(id)?.firstStored !== undefined,
    }
    this.#changed({ room, problem })
  }
}
