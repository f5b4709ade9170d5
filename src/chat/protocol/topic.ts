import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'
import { fromHex } from '../../chain/bytes.ts'

/** Everything that is derived from an address or a group's id, in lower case. */

function derive(purpose: string, app: string, account: string): Uint8Array {
  return sha256(utf8ToBytes(`hustings chat 1/${purpose}/${app}/${account}`))
}

/** One of 256 topics, each shared by everyone whose hash begins alike. */
function bucket(purpose: string, app: string, account: string): string {
  return `/${app}/waku-chat/${purpose}-${bytesToHex(derive(purpose, app, account).subarray(0, 1))}/proto`
}

export const inboxTopic = (app: string, account: string): string => bucket('inbox', app, account)
export const keysTopic = (app: string, account: string): string => bucket('keys', app, account)
export const groupTopic = (app: string, group: string): string => bucket('group', app, group)

/** Key statements are encrypted under this, so that reading them takes knowing, or guessing, the address. */
export const keysCipherKey = (app: string, account: string): Uint8Array => derive('cipher', app, account)

/** Names a group's records on disk without giving its id away. */
export const groupTag = (app: string, group: string): string => bytesToHex(derive('tag', app, group).subarray(0, 8))

/** Where an account's chat lies on disk. */
export function folderOf(app: string, account: string): string {
  return `chat/${bytesToHex(derive('folder', app, account).subarray(0, 16))}`
}

/** Names the records of what was encrypted to one chat key. */
export function inboxName(folder: string, secret: string): string {
  return `${folder}/inbox-${bytesToHex(sha256(sha256(fromHex(secret))).subarray(0, 8))}`
}
