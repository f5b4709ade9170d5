import { fromHex } from '../../chain/bytes.ts'
import { findChain } from '../../chain/chains.ts'
import { checkContractSignatures } from '../../chain/signatures/erc1271.ts'
import { readPower } from '../../chain/power/power.ts'
import { ReadQueue } from '../../chain/rpc/read-queue.ts'
import { failedWith, ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import { checkSnapshot } from '../../chain/power/snapshot.ts'
import type { Disk } from '../../storage/disk.ts'
import { openLog } from '../../storage/log.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import type { PollLink } from '../protocol/link.ts'
import type { ChainReads } from '../rules/eligibility.ts'

interface Claim {
  signer: string
  digest: string
  signature: string
}

/** No chain reorganises a block this old. */
const finalityMs = 3_600_000
const recheckIntervalMs = 10_000

/** Asks the chain what a poll needs to know: that its block stands, each voter's power, and contract signatures. */
export class PollChainReads implements ChainReads {
  snapshot?: ReadResult<{ time: number }>
  /** Whether the answers that were saved have been loaded. */
  loaded = false
  readonly #power: ReadQueue<string, bigint>
  readonly #contractSignatures: ReadQueue<Claim, boolean>
  readonly #loop: Loop

  constructor({ id, poll }: PollLink, disk: Disk, host: { busy(): boolean; idle(): boolean; changed(): void }) {
    // Answers are filed under the RPC that gave them, so that changing it asks everything afresh.
    const name = `${id}/${findChain(poll.chainId)?.rpcs[0]}`
    const askPower = async (voters: string[]): Promise<ReadResult<bigint>[]> => {
      const powers = await readPower(poll, voters)
      return voters.map((voter) => powers.get(voter)!)
    }
    const checkErc1271 = (claims: Claim[]): Promise<ReadResult<boolean>[]> =>
      checkContractSignatures(
        poll,
        claims.map((claim) => ({ ...claim, signature: fromHex(claim.signature) })),
      )
    this.#power = new ReadQueue(askPower, openLog(disk, `power/${name}`))
    this.#contractSignatures = new ReadQueue(checkErc1271, openLog(disk, `vouched/${name}`))
    void Promise.all([this.#power.loaded, this.#contractSignatures.loaded]).then(() => {
      this.loaded = true
      host.changed()
    })

    let lastCheck = -Infinity
    let failures = 0
    let final = false
    const checkBlock = async (): Promise<void> => {
      const saved = await disk.get<{ time: number }>(`block/${name}`)
      const snapshot = saved ? ok(saved) : await checkSnapshot(poll)
      failures = snapshot.known ? 0 : failures + 1
      final = snapshot.known && snapshot.value.time < Date.now() - finalityMs
      if (final && snapshot.known && !saved) await disk.put(`block/${name}`, snapshot.value)
      const same = JSON.stringify(snapshot) === JSON.stringify(this.snapshot)
      this.snapshot = snapshot
      if (!same) host.changed()
    }

    let lastRetry = performance.now()
    this.#loop = startLoop(async () => {
      const slowness = host.idle() ? 12 : 1
      const interval = slowness * (failures > 0 ? Math.min(recheckIntervalMs, 500 * 2 ** failures) : recheckIntervalMs)
      if (!final && performance.now() - lastCheck >= interval) {
        await checkBlock()
        lastCheck = performance.now()
      }
      if (!this.snapshot?.known) return 500
      if (performance.now() - lastRetry > 2000 * slowness) {
        for (const queue of [this.#power, this.#contractSignatures]) queue.retry()
        lastRetry = performance.now()
      }
      const asked = await Promise.all([this.#power.flush(host.busy()), this.#contractSignatures.flush(host.busy())])
      if (!asked.includes(true)) return 500
      lastRetry = performance.now()
      host.changed()
      return 0
    })
  }

  get power(): ChainReads['power'] {
    return this.#blockReorged ? new Map() : this.#power.readings
  }

  get contractSignatures(): ChainReads['contractSignatures'] {
    return this.#blockReorged ? new Map() : this.#contractSignatures.readings
  }

  /** Answers about a block that has left the chain are set aside, since a later visitor could not get them. */
  get #blockReorged(): boolean {
    return failedWith(this.snapshot, 'reorganised')
  }

  wantPower(voter: string): void {
    this.#power.want(voter, voter)
  }

  requestSignatureCheck(checkId: string, claim: Claim): void {
    this.#contractSignatures.want(checkId, claim)
  }

  ask(): void {
    this.#loop.soon()
  }

  stop(): void {
    this.#loop.stop()
  }
}
