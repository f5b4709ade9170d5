import type { Wallet } from 'ethers/wallet'
import { startLoop } from '../../async/loop.ts'
import { fromHex } from '../../chain/bytes.ts'
import { hashTypedData } from '../../chain/signatures/typed-data.ts'
import { evidenceOf } from '../../polls/export/result-file.ts'
import type { PollLink } from '../../polls/protocol/link.ts'
import type { Signer } from '../../polls/protocol/signing.ts'
import { mayAttest, type Result } from '../../polls/rules/result.ts'
import { witness } from '../../polls/sync/attest.ts'
import { LivePoll } from '../../polls/sync/live-poll.ts'
import { forgetPoll } from '../../polls/sync/saved-polls.ts'
import { isPending } from '../../waku/outbox/outbox.ts'
import type { Keeper, Running } from '../kind.ts'
import { readEarlierFile, resultWriter } from './result-writer.ts'

export interface KeptPoll extends Running {
  link: PollLink
  /** Stops, and deletes the poll's records. Its file stays. */
  forget(): Promise<void>
}

const turnMs = 1000
const signAgainMs = 30_000

function signerOf(wallet: Wallet): Signer {
  return {
    account: wallet.address.toLowerCase(),
    sign: async (data) => fromHex(wallet.signingKey.sign(hashTypedData(data)).serialized),
  }
}

/** Gives the function that signs the roll, when this keeper may and has not yet. */
function witnessing({ client, log }: Keeper, live: LivePoll, signer: Signer): () => Promise<void> {
  const poll = live.link.id
  let outboxIds: string[] = []
  let lastTry = -Infinity
  return async () => {
    const { result } = live
    if (!mayAttest(result) || result.witnesses.some((one) => one.signer === signer.account && one.agrees)) return
    const isSending = outboxIds.some((id) => isPending(client.outbox.items.get(id)!))
    if (isSending || performance.now() - lastTry < signAgainMs) return
    lastTry = performance.now()
    try {
      outboxIds = await witness(live, signer)
      log.event('witnessed', { poll, ballots: result.ballots })
    } catch (error) {
      log.change(`witness/${poll}`, 'witness-failed', { poll, cause: (error as Error).message })
    }
  }
}

/** Runs one poll as a browser's tab would, witnesses its result and keeps its file up to date. */
export function keepPoll(keeper: Keeper, link: PollLink, onForged: () => void): KeptPoll {
  const { client, disk, log, settings } = keeper
  const poll = link.id
  const live = new LivePoll(client, link, disk, () => {})
  live.channel.background = true
  const sign = settings.witness && witnessing(keeper, live, signerOf(settings.witness))
  /** An open poll may change with every turn, and its file can run to megabytes. */
  const openWriteMs = Math.min(60_000, client.retention / 4)
  let write: (() => Promise<void>) | undefined
  let written: { result?: Result; at: number } = { at: -Infinity }

  async function turn(): Promise<void> {
    const { authorVerified } = live
    if (!authorVerified) return
    if (!authorVerified.known) return log.change(poll, 'poll-unchecked', { poll, cause: authorVerified.cause })
    if (!authorVerified.value) return onForged()
    if (!write) {
      const earlier = await readEarlierFile(keeper, link)
      if (earlier) await live.addEvidence(evidenceOf(earlier))
      write = resultWriter(keeper, live, earlier)
    }
    const { result } = live
    const doubts = result.doubts.map(({ kind }) => kind)
    if (doubts.includes('loading')) return
    const cause = result.doubts.find(({ cause }) => cause)?.cause
    log.change(poll, 'poll', {
      poll,
      phase: result.phase,
      ballots: result.ballots,
      doubts: doubts.join() || undefined,
      cause,
    })
    if (result !== written.result && (result.phase !== 'open' || performance.now() - written.at > openWriteMs)) {
      await write()
      written = { result, at: performance.now() }
    }
    await sign?.()
  }

  const loop = startLoop(async () => {
    await turn().catch(({ message }: Error) => log.change(`failed/${poll}`, 'poll-failed', { poll, cause: message }))
    return turnMs
  })
  return {
    link,
    async forget() {
      loop.stop()
      await live.discard()
      // A forged copy has the id of the real poll, whose records these may be.
      if (live.isGenuine) await forgetPoll(disk, link)
    },
    stop() {
      loop.stop()
      live.stop()
    },
  }
}
