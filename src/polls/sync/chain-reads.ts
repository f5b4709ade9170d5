import { findChain } from '../../chain/chains.ts'
import { readPower } from '../../chain/power/power.ts'
import { ReadQueue } from '../../chain/rpc/read-queue.ts'
import { failedWith, ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import { checkSnapshot, type BlockTimes } from '../../chain/power/snapshot.ts'
import { readToken } from '../../chain/token/token.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log } from '../../storage/log.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import { checkPollSignatures, verdictOf, type SignatureClaim } from '../protocol/contract-signatures.ts'
import type { PollLink } from '../protocol/link.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { ChainReads } from '../rules/eligibility.ts'
import { hasElectorate } from '../../chain/power/sources.ts'

/** No chain reorganises a block this old. */
const finalityMs = 3_600_000
const recheckIntervalMs = 10_000
const noAnswers = new Map<string, never>()

interface Host {
  /** More questions are on their way, so full calls are worth waiting for. */
  busy(): boolean
  /** No page shows the poll. */
  idle(): boolean
  changed(): void
}

/** A refusal is not saved: forgeries are free, and it may have come from an RPC that had not seen an approval yet. */
function acceptedOnly(log: Log<[string, boolean]>): Log<[string, boolean]> {
  const accepted = (answers: [string, boolean][]): [string, boolean][] => answers.filter(([, answer]) => answer)
  return {
    append: (answers) => log.append(accepted(answers)),
    rewrite: (answers) => log.rewrite(accepted(answers)),
    load: (take, merged) => log.load((answers) => take(accepted(answers)), merged),
  }
}

/** Asks the chain what a poll needs to know: that its block stands, each voter's power, and contract signatures. */
export class PollChainReads implements ChainReads {
  snapshot?: ReadResult<BlockTimes>
  /** Whether the answers that were saved have been loaded. */
  loaded = false
  /** What `crossCheck` last found: that two RPCs differ, or why no second one confirmed the power. */
  disagreement?: string
  unconfirmed?: string
  readonly #poll: PollTerms
  readonly #host: Host
  readonly #power: ReadQueue<string, bigint>
  readonly #contractSignatures: ReadQueue<SignatureClaim, boolean>
  /** By the id of a signature check, the voter whose power is needed unless the ballot is forged. */
  readonly #awaitingSignature = new Map<string, string>()
  readonly #loop: Loop

  constructor({ id, poll }: PollLink, disk: Disk, host: Host) {
    this.#poll = poll
    this.#host = host
    // Answers are filed under the RPCs that gave them, so that changing one asks everything afresh.
    const sourceChains = poll.sources?.flatMap((source) => (source.kind === 'list' ? [] : source.chainId)) ?? []
    const rpcs = [...new Set([poll.chainId, ...sourceChains])].map((chainId) => `${findChain(chainId)?.rpcs[0]}`)
    const name = `${id}/${rpcs.join(' ')}`
    const askPower = async (voters: string[]): Promise<ReadResult<bigint>[]> => {
      const powers = await readPower(poll, voters)
      return voters.map((voter) => powers.get(voter)!)
    }
    this.#power = new ReadQueue(askPower, openLog(disk, `power/${name}`))
    this.#contractSignatures = new ReadQueue(
      (claims) => checkPollSignatures(poll, claims),
      acceptedOnly(openLog(disk, `vouched/${name}`)),
    )
    void Promise.all([this.#power.loaded, this.#contractSignatures.loaded]).then(() => {
      this.loaded = true
      host.changed()
    })

    let lastCheck = -Infinity
    let failures = 0
    let final = false
    const checkBlock = async (): Promise<void> => {
      const saved = await disk.get<BlockTimes>(`block/${name}`)
      const snapshot = saved ? ok(saved) : await checkSnapshot(poll)
      failures = snapshot.known ? 0 : failures + 1
      final =
        snapshot.known && Math.max(snapshot.value.time, ...(snapshot.value.sourceTimes ?? [])) < Date.now() - finalityMs
      if (final && snapshot.known && !saved) await disk.put(`block/${name}`, snapshot.value)
      const same = JSON.stringify(snapshot) === JSON.stringify(this.snapshot)
      this.snapshot = snapshot
      if (!same) host.changed()
    }

    let lastRetry = performance.now()
    let retries = 0
    this.#loop = startLoop(async () => {
      const slowness = host.idle() ? 12 : 1
      const interval = slowness * (failures > 0 ? Math.min(recheckIntervalMs, 500 * 2 ** failures) : recheckIntervalMs)
      if (!final && performance.now() - lastCheck >= interval) {
        await checkBlock()
        lastCheck = performance.now()
      }
      if (!this.snapshot?.known) return 500
      if (performance.now() - lastRetry > 2000 * slowness) {
        this.#power.retry()
        // Some signatures stay undecided for days, so they are asked about less often.
        if (retries++ % 3 === 0) this.#contractSignatures.retry()
        lastRetry = performance.now()
      }
      this.#wantPowerOfSigners()
      const asked = await Promise.all([this.#power.flush(host.busy()), this.#contractSignatures.flush(host.busy())])
      if (!asked.includes(true)) return 500
      lastRetry = performance.now()
      host.changed()
      return 0
    })
  }

  get power(): ChainReads['power'] {
    return this.#blockReorged ? noAnswers : this.#power.readings
  }

  get contractSignatures(): ChainReads['contractSignatures'] {
    return this.#blockReorged ? noAnswers : this.#contractSignatures.readings
  }

  /** Answers about a block that has left the chain are set aside, since a later visitor could not get them. */
  get #blockReorged(): boolean {
    return failedWith(this.snapshot, 'reorganised')
  }

  wantPower(voter: string): void {
    if (hasElectorate(this.#poll)) this.#power.want(voter, voter)
  }

  requestSignatureCheck(checkId: string, claim: SignatureClaim): void {
    this.#contractSignatures.want(checkId, claim)
    if (claim.isBallot && hasElectorate(this.#poll)) this.#awaitingSignature.set(checkId, claim.signer)
  }

  /** Forgets the answers about all but these accounts and signatures. `compact` then removes them from the disk. */
  keepOnly(accounts: Set<string>, checkIds: Set<string>): void {
    this.#power.keepOnly(accounts)
    this.#contractSignatures.keepOnly(checkIds)
    for (const checkId of this.#awaitingSignature.keys()) {
      if (!checkIds.has(checkId)) this.#awaitingSignature.delete(checkId)
    }
  }

  async compact(): Promise<void> {
    await Promise.all([this.#power.compact(), this.#contractSignatures.compact()])
  }

  /** Compares these voters' power with what a second RPC says. */
  async crossCheck(voters: string[]): Promise<void> {
    const { token, chainId } = this.#poll
    if (!hasElectorate(this.#poll)) return
    const known = new Map<string, bigint>()
    for (const voter of voters) {
      const power = this.power.get(voter)
      if (power?.known) known.set(voter, power.value)
    }
    const { crossCheckPower, describeDifferences } = await import('../../chain/power/cross-check.ts')
    const check = await crossCheckPower(this.#poll, known)
    const units =
      this.#poll.units ??
      (check.outcome === 'differs' ? await readToken(chainId, token!).catch(() => undefined) : undefined)
    this.disagreement =
      check.outcome === 'differs'
        ? describeDifferences(check.differences, (power) => tokenWords(power, units))
        : undefined
    this.unconfirmed = check.outcome === 'unconfirmed' ? check.cause : undefined
    this.#host.changed()
  }

  #wantPowerOfSigners(): void {
    for (const [checkId, voter] of this.#awaitingSignature) {
      const verdict = this.contractSignatures.get(checkId)
      if (!verdict || verdict.today === false) continue
      this.#awaitingSignature.delete(checkId)
      if (verdictOf(verdict) !== false) this.wantPower(voter)
    }
  }

  ask(): void {
    this.#loop.soon()
  }

  stop(): void {
    this.#loop.stop()
  }
}
