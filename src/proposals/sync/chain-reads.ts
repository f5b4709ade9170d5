import { readPastVotes } from '../../chain/power/power.ts'
import { ReadQueue } from '../../chain/rpc/read-queue.ts'
import type { ReadResult } from '../../chain/rpc/read-result.ts'
import { batchLimits, type BallotScope } from '../../contracts/ballots.ts'
import { chunked } from '../../async/chunk.ts'
import type { ChainReads } from '../rules/predict.ts'
import { askGovernor, checkErc1271, type DecodedBallot } from '../protocol/verify.ts'

/** Notes each question that it cannot answer yet, and puts them to the chain on `ask`. */
export class ProposalChainReads implements ChainReads {
  readonly snapshot: bigint
  readonly #power: ReadQueue<string, bigint>
  readonly #contractSignatures: ReadQueue<DecodedBallot, boolean>
  readonly #accepted: ReadQueue<DecodedBallot, boolean>

  constructor(scope: BallotScope, token: string, snapshot: bigint) {
    this.snapshot = snapshot
    this.#power = new ReadQueue(async (voters) => {
      const powers = await readPastVotes(scope.chainId, token, snapshot, voters)
      return voters.map((voter) => powers.get(voter)!)
    })
    this.#contractSignatures = new ReadQueue((ballots) => checkErc1271(scope, ballots))
    this.#accepted = new ReadQueue(async (ballots) => {
      const readings: ReadResult<boolean>[] = []
      for (const batch of chunked(ballots, batchLimits.contractWallets)) {
        readings.push(...(await askGovernor(scope, batch)))
      }
      return readings
    })
  }

  power(voter: string): ReadResult<bigint> | undefined {
    return answer(this.#power, voter, voter)
  }

  contractSignature(ballot: DecodedBallot): ReadResult<boolean> | undefined {
    return answer(this.#contractSignatures, ballot.id, ballot)
  }

  accepted(ballot: DecodedBallot): ReadResult<boolean> | undefined {
    return answer(this.#accepted, ballot.id, ballot)
  }

  /** Asks one round of the open questions, and tells whether there were any. */
  async ask(): Promise<boolean> {
    const asked = await Promise.all(
      [this.#power, this.#contractSignatures, this.#accepted].map((queue) => queue.flush(false)),
    )
    return asked.includes(true)
  }

  /** Makes the questions whose reads failed open again. */
  retry(): void {
    for (const queue of [this.#power, this.#contractSignatures, this.#accepted]) queue.retry()
  }

  /** A wallet's word lasts only until it is deployed, or changes its owners. */
  forgetWallets(): void {
    for (const queue of [this.#contractSignatures, this.#accepted]) queue.readings.clear()
  }
}

function answer<Q, A>(queue: ReadQueue<Q, A>, key: string, question: Q): ReadResult<A> | undefined {
  queue.want(key, question)
  return queue.readings.get(key)
}
