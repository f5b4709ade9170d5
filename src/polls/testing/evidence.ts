import { ok } from '../../chain/rpc/read-result.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { Channel, type History } from '../../waku/channel/channel.ts'
import type { SignatureVerdict } from '../protocol/contract-signatures.ts'
import type { PollLink } from '../protocol/link.ts'
import { computeResult } from '../rules/result.ts'
import { acceptMessages, type PollEntry } from '../protocol/verify.ts'
import { encodeMessage, type PollMessage } from '../protocol/wire.ts'
import type { Unsealing } from '../rules/unsealing.ts'

export interface Arrival {
  message: Partial<PollMessage> | Uint8Array
  /** The envelope's stamp. */
  at: number
  via?: 'filter' | 'store'
  /** The Store node that returns it. */
  node?: string
}

const wholeHistory: History = { loaded: true, state: 'current', completeTo: Infinity, dropped: 0 }

export const openingOf = ({ poll }: PollLink): Arrival => ({ message: { opening: poll }, at: poll.timestamp })

/** Takes messages through the real channel, decoder and verifier. Every contract wallet gives `verdict`. */
export async function resultOf(
  link: PollLink,
  arrivals: Arrival[],
  {
    now = link.poll.endTime + 60_000,
    history = {},
    power = new Map(),
    verdict = ok(false) as SignatureVerdict,
    namedWitnesses = [] as string[],
    storeNodes = 1,
    unsealing = undefined as Unsealing | undefined,
  } = {},
) {
  const accept = (envelopes) =>
    acceptMessages(
      link,
      envelopes.map(({ payload }) => payload),
      envelopes.map(({ timestamp }) => timestamp),
    )
  const channel = new Channel<PollEntry>(
    { topic: 't', accept, deadline: { at: link.poll.endTime, retentionMs: Infinity } },
    memoryDisk(),
  )
  for (const { message, at, via = 'store', node } of arrivals) {
    const payload = message instanceof Uint8Array ? message : encodeMessage(link.id, message)
    const hash = `${Buffer.from(payload).toString('base64')}@${at}`
    await channel.receive([{ hash, topic: 't', payload, timestamp: at }], via, node)
  }
  await channel.save()
  const contractSignatures = new Map(
    [...channel.entries].map(([id, { value }]) => ['checkId' in value ? value.checkId : id, verdict]),
  )
  const chainReads = { power, contractSignatures }
  const entries = channel.entries.values()
  return computeResult({
    poll: link.poll,
    entries,
    chainReads,
    snapshot: ok({}),
    history: { ...wholeHistory, ...history },
    now,
    namedWitnesses,
    storeNodes,
    unsealing,
  })
}
