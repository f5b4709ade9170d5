import { proto_filter_v2, proto_lightpush, proto_store } from '@waku/proto'
import { nanoseconds, shardTopic } from '../waku/message.ts'
import { protocols } from '../waku/node.ts'

export const topic = '/probe/1/size/proto'
let serial = 0

export function message(fields = {}, nowMs = Date.now()) {
  const payload = new TextEncoder().encode(`message ${serial++}`)
  return { payload, contentTopic: topic, timestamp: nanoseconds(nowMs), ...fields }
}

/** The four requests, over `exchange(protocol, bytes)`, which gives the bytes of the answer. */
export function requests(exchange) {
  const ask = async (protocol, Request, Response, fields) =>
    Response.decode(await exchange(protocol, Request.encode({ requestId: 'id', ...fields })))
  const { LightPushRequestV3, LightPushResponseV3, PushRpc } = proto_lightpush
  const { FilterSubscribeRequest, FilterSubscribeResponse } = proto_filter_v2
  const { StoreQueryRequest, StoreQueryResponse } = proto_store
  const pubsubTopic = shardTopic
  return {
    push: (message, fields = {}) =>
      ask(protocols.pushV3, LightPushRequestV3, LightPushResponseV3, { pubsubTopic, message, ...fields }),
    pushV2: (message, fields = {}) =>
      ask(protocols.pushV2, PushRpc, PushRpc, { request: { pubsubTopic, message, ...fields } }),
    filter: (filterSubscribeType, contentTopics = [], fields = {}) =>
      ask(protocols.filter, FilterSubscribeRequest, FilterSubscribeResponse, {
        filterSubscribeType,
        pubsubTopic,
        contentTopics,
        ...fields,
      }),
    store: (fields = {}) =>
      ask(protocols.store, StoreQueryRequest, StoreQueryResponse, {
        pubsubTopic,
        contentTopics: [topic],
        includeData: true,
        paginationForward: true,
        ...fields,
      }),
  }
}
