import { readPastVotes } from '../../chain/power/power.ts'
import { ReadingQueue } from '../../chain/rpc/read-queue.ts'
import type { Reading } from '../../chain/rpc/read-result.ts'
import { batchLimits, type BallotScope } from '../../contracts/ballots.ts'
import { inBatches } from '../../async/chunk.ts'
import type { Facts } from '../rules/predict.ts'
import { askGovernor, askWallets, type HeldBallot } from '../protocol/verify.ts'

/** Notes each question that it cannot answer yet, and puts them to the chain on `ask`. */
export class ProposalFacts implements Facts {
  readonly snapshot: bigint
  readonly #power: ReadingQueue<string, bigint>
  readonly #vouched: ReadingQueue<HeldBallot, boolean>
  readonly #accepted: ReadingQueue<HeldBallot, boolean>

  constructor(scope: BallotScope, token: string, snapshot: bigint) {
    this.snapshot = snapshot
    this.#power = new ReadingQueue(async (voters) => {
      const powers = await readPastVotes(scope.chainId, token, snapshot, voters)
      return voters.map((voter) => powers.get(voter)!)
    })
    this.#vouched = new ReadingQueue((ballots) => askWallets(scope, ballots))
    this.#accepted = new ReadingQueue(async (ballots) => {
      const readings: Reading<boolean>[] = []
      for (const batch of inBatches(ballots, batchLimits.contractWallets)) {
        readings.push(...(await askGovernor(scope, batch)))
      }
      return readings
    })
  }

  power(voter: string): Reading<bigint> | undefined {
    return answer(this.#power, voter, voter)
  }

  vouched(ballot: HeldBallot): Reading<boolean> | undefined {
    return answer(this.#vouched, ballot.id, ballot)
  }

  accepted(ballot: HeldBallot): Reading<boolean> | undefined {
    return answer(this.#accepted, ballot.id, ballot)
  }

  /** Asks one round of the open questions, and tells whether there were any. */
  async ask(): Promise<boolean> {
    const asked = await Promise.all([this.#power, this.#vouched, this.#accepted].map((queue) => queue.flush(false)))
    return asked.includes(true)
  }

  /** Makes the questions whose reads failed open again. */
  retry(): void {
    for (const queue of [this.#power, this.#vouched, this.#accepted]) queue.retry()
  }

  /** A wallet's word lasts only until it is deployed, or changes its owners. */
  forgetWallets(): void {
    for (const queue of [this.#vouched, this.#accepted]) queue.readings.clear()
  }
}

function answer<Q, A>(queue: ReadingQueue<Q, A>, key: string, question: Q): Reading<A> | undefined {
  queue.want(key, question)
  return queue.readings.get(key)
}
