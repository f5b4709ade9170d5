import { bytesToHex, hexToBytes } from '@noble/hashes/utils'
import { proto_lightpush as lightPush, proto_store as store } from '@waku/proto'
import { formatPubsubTopic } from '@waku/utils'
import { protocols } from '../types.ts'
import type { Network, Outgoing, PushResult, StorePage, StoreQuery } from '../types.ts'
import { signForShard } from '../shard-key.ts'
import { shardOf } from '../shards.ts'
import { nanosPerMs, toEnvelopes } from './envelopes.ts'
import type { Peer } from './peer.ts'

/** Gives a content topic's pubsub topic. */
export type Route = (topic: string) => string

export function routeOf(network: Network): Route {
  return (topic) => formatPubsubTopic(network.clusterId, shardOf(network, topic))
}

export function requestId(): string {
  return Math.random().toString(36).slice(2)
}

function nanos(ms: number | undefined): bigint | undefined {
  return ms === undefined ? undefined : BigInt(Math.floor(ms)) * nanosPerMs
}

export async function push(peer: Peer, route: Route, outgoing: Outgoing, shardKey?: string): Promise<PushResult> {
  const pubsubTopic = route(outgoing.topic)
  const message: store.WakuMessage = {
    contentTopic: outgoing.topic,
    payload: outgoing.payload,
    version: outgoing.version ?? 0,
    timestamp: nanos(outgoing.timestamp),
  }
  if (shardKey) message.meta = signForShard(shardKey, pubsubTopic, message)
  const { hash } = (await toEnvelopes([{ pubsubTopic, message }]))[0]!
  try {
    const { statusCode, statusDesc } = await (peer.status.protocols.includes(protocols.push)
      ? peer.request(
          'push',
          () => lightPush.LightPushRequestV3.encode({ requestId: requestId(), pubsubTopic, message }),
          lightPush.LightPushResponseV3.decode,
        )
      : peer.request(
          'push',
          () => lightPush.PushRpc.encode({ requestId: requestId(), request: { pubsubTopic, message } }),
          readOldAnswer,
          protocols.oldPush,
        ))
    const description = statusDesc?.slice(0, 200) ?? ''
    const refusal = statusCode === 200 ? undefined : `${statusCode} ${description}`.trim()
    return { hash, refusal, verdict: verdictOf(statusCode, description) }
  } catch (error) {
    // The message may have arrived all the same, so the caller still needs its hash.
    return { hash, refusal: error instanceof Error ? error.message : String(error) }
  }
}

/** nwaku gives all its validators one status code, 420, so only its description tells them apart. */
function verdictOf(statusCode: number | undefined, description: string): PushResult['verdict'] {
  // A node with nobody to relay to answers 505, and has by then validated, pushed and stored the message.
  if (statusCode === 200 || statusCode === 505) return 'accepted'
  if (statusCode === 504 || /RLN|proof generation/i.test(description)) return 'rln'
  return /signed (shard|topic) validation/i.test(description) ? 'shard-key' : undefined
}

/** Light Push 2 has no status codes, so its answers are given those of version 3. */
function readOldAnswer(bytes: Uint8Array): { statusCode: number; statusDesc?: string } {
  const { isSuccess, info } = lightPush.PushRpc.decode(bytes).response ?? {}
  if (isSuccess) return { statusCode: 200 }
  if (info === 'TOO_MANY_REQUESTS') return { statusCode: 429 }
  return { statusCode: info === 'not_published_to_any_peer' ? 505 : 500, statusDesc: info }
}

export async function query(peer: Peer, route: Route, query: StoreQuery): Promise<StorePage> {
  const topics = query.topics ?? []
  const pubsubTopic = topics[0] && route(topics[0])
  const request = (): Uint8Array =>
    store.StoreQueryRequest.encode({
      requestId: requestId(),
      includeData: !query.hashesOnly,
      pubsubTopic,
      contentTopics: topics,
      messageHashes: (query.hashes ?? []).map(hexToBytes),
      timeStart: nanos(query.from),
      timeEnd: nanos(query.to),
      paginationCursor: query.cursor,
      paginationForward: !query.backward,
      paginationLimit: BigInt(query.limit),
    })
  const answer = await peer.request('store', request, store.StoreQueryResponse.decode)
  if (answer.statusCode !== 200) {
    throw new Error(`Store answered ${answer.statusCode} ${answer.statusDesc?.slice(0, 200) ?? ''}`.trim())
  }
  const cursor = answer.paginationCursor?.length ? new Uint8Array(answer.paginationCursor) : undefined
  if (query.hashesOnly) {
    const hashes = answer.messages.map(({ messageHash }) => bytesToHex(messageHash ?? new Uint8Array()))
    return { envelopes: [], hashes, cursor }
  }
  const messages = answer.messages.flatMap(({ message, pubsubTopic: shard }) =>
    message?.timestamp ? [{ pubsubTopic: pubsubTopic ?? shard ?? '', message }] : [],
  )
  return { envelopes: await toEnvelopes(messages), cursor }
}
