import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'

/** Everything that is derived from an address. `account` is in lower case. */

function derive(purpose: string, app: string, account: string): Uint8Array {
  return sha256(utf8ToBytes(`hustings chat 1/${purpose}/${app}/${account}`))
}

/** One of 256 topics, each shared by everyone whose hash begins alike. */
function bucket(purpose: string, app: string, account: string): string {
  return `/${app}/waku-chat/${purpose}-${bytesToHex(derive(purpose, app, account).subarray(0, 1))}/proto`
}

export const inboxTopic = (app: string, account: string): string => bucket('inbox', app, account)
export const keysTopic = (app: string, account: string): string => bucket('keys', app, account)

/** Key statements are encrypted under this, so that reading them takes knowing, or guessing, the address. */
export const keysCipherKey = (app: string, account: string): Uint8Array => derive('cipher', app, account)

/** Where an account's chat lies on disk. */
export function folderOf(app: string, account: string): string {
  return `chat/${bytesToHex(derive('folder', app, account).subarray(0, 16))}`
}
