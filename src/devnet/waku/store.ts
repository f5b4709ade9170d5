import { proto_store } from '@waku/proto'
import type { Archive } from './archive.ts'
import { tryDecode } from './message.ts'

const { StoreQueryRequest, StoreQueryResponse } = proto_store

const defaultPage = 20n
const largestPage = 100n
const mostTopics = 10

export const storeOverloaded = StoreQueryResponse.encode({
  requestId: 'N/A',
  statusCode: 429,
  statusDesc: 'TOO_MANY_REQUESTS',
})

function archiveError(reason: string): Uint8Array {
  return StoreQueryResponse.encode({ statusCode: 300, statusDesc: `BAD_RESPONSE: archive error: ${reason}` })
}

/** Answers one Store v3 request. `failsPage` is asked about each request that has a cursor. */
export function answerStore(bytes: Uint8Array, archive: Archive, failsPage: () => boolean): Uint8Array {
  const request = tryDecode(StoreQueryRequest, bytes)
  if (!request) {
    return StoreQueryResponse.encode({ requestId: 'N/A', statusCode: 400, statusDesc: 'decoding rpc failed' })
  }
  const { requestId, contentTopics, paginationCursor: hash, paginationForward: forward } = request

  let cursor
  // nwaku checks the number of topics only when there is a cursor, so such a query fails from its second page on.
  if (hash) {
    if (failsPage()) return archiveError('DRIVER_ERROR: database is not available')
    if (contentTopics.length > mostTopics) return archiveError('INVALID_QUERY: too many content topics')
    if (hash.every((byte) => byte === 0)) return archiveError('INVALID_QUERY: all zeroes cursor hash')
    const timestamp = archive.timeOf(hash)
    if (timestamp === undefined) return archiveError('DRIVER_ERROR: cursor not found')
    cursor = { timestamp, hash }
  }

  const asked = request.paginationLimit || defaultPage
  const size = Number(asked > largestPage ? largestPage : asked)
  const rows = archive.select({
    pubsubTopic: request.pubsubTopic,
    contentTopics,
    hashes: request.messageHashes,
    start: request.timeStart,
    end: request.timeEnd,
    cursor,
    forward,
    limit: size + 1,
  })

  const page = rows.slice(0, size)
  const paginationCursor = rows.length > size ? page.at(-1)?.hash : undefined
  if (!forward) page.reverse()
  const head = { requestId, statusCode: 200, statusDesc: 'OK', paginationCursor }
  return request.includeData
    ? Buffer.concat([StoreQueryResponse.encode(head), ...page.map((row) => row.entry)])
    : StoreQueryResponse.encode({ ...head, messages: page.map((row) => ({ messageHash: row.hash })) })
}
