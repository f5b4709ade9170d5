import { proto_lightpush, type WakuMessage } from '@waku/proto'
import { shardTopic, tryDecode } from './message.ts'

const { LightPushRequestV3, LightPushResponseV3, PushRpc } = proto_lightpush

export type Outcome = Omit<proto_lightpush.LightPushResponseV3, 'requestId'>
export type Publish = (pubsubTopic: string, message: WakuMessage) => Outcome

export const pushV3Overloaded = LightPushResponseV3.encode({
  requestId: 'N/A',
  statusCode: 429,
  statusDesc: 'Request rejected due to too many requests',
})
export const pushV2Overloaded = refuseV2('N/A', 'TOO_MANY_REQUESTS')

const undecodable = 'decode_rpc_failure'
const missing = (field: string): string => `${undecodable}: (kind: MissingRequiredField, field: "${field}")`

/** What nwaku's decoder has against a message that protobuf itself accepts. */
function defect({ payload, contentTopic, meta }: WakuMessage): string | undefined {
  if (payload.length === 0) return missing('payload')
  if (contentTopic === '') return missing('content_topic')
  if (meta && meta.length > 64) return `${undecodable}: (kind: InvalidLengthField, field: "meta")`
  return undefined
}

function shardingDefect(topic: string): string | undefined {
  if (!topic.startsWith('/')) return `invalid format: content-topic '${topic}' must start with slash`
  return /^(\/0)?(\/[^/]+){4}$/.test(topic) ? undefined : 'invalid format: Invalid content topic structure'
}

export function answerPushV3(bytes: Uint8Array, publish: Publish): Uint8Array {
  const unread = (statusDesc: string): Uint8Array =>
    LightPushResponseV3.encode({ requestId: 'N/A', statusCode: 400, statusDesc })
  const request = tryDecode(LightPushRequestV3, bytes)
  if (!request) return unread(undecodable)
  const { requestId, pubsubTopic, message } = request
  if (!message) return unread(missing('message'))
  const flaw = defect(message)
  if (flaw) return unread(flaw)

  const answer = (outcome: Outcome): Uint8Array => LightPushResponseV3.encode({ requestId, ...outcome })
  if (pubsubTopic === '') return answer({ statusCode: 400, statusDesc: 'topic must not be empty' })
  const unshardable = pubsubTopic === undefined && shardingDefect(message.contentTopic)
  if (unshardable) return answer({ statusCode: 420, statusDesc: `Invalid content-topic:${unshardable}` })
  return answer(publish(pubsubTopic ?? shardTopic, message))
}

function refuseV2(requestId: string, info: string | undefined): Uint8Array {
  return PushRpc.encode({ requestId, response: { isSuccess: false, info } })
}

export function answerPushV2(bytes: Uint8Array, publish: Publish): Uint8Array {
  const rpc = tryDecode(PushRpc, bytes)
  if (!rpc?.request) return refuseV2('', undecodable)
  const { pubsubTopic, message } = rpc.request
  if (pubsubTopic === '') return refuseV2('', missing('pubsub_topic'))
  if (!message) return refuseV2('', missing('message'))
  const flaw = defect(message)
  if (flaw) return refuseV2('', flaw)

  const { statusCode, statusDesc } = publish(pubsubTopic, message)
  if (statusCode === 200) return PushRpc.encode({ requestId: rpc.requestId, response: { isSuccess: true, info: 'OK' } })
  return refuseV2(rpc.requestId, statusCode === 505 ? 'not_published_to_any_peer' : statusDesc)
}
