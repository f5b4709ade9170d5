export { download } from '../archive/download.ts'
export type { PollLink } from '../protocol/link.ts'
export { unwrapPayloads, wrapPayload } from '../protocol/topic.ts'
export type { Screening } from '../rules/list-order.ts'
