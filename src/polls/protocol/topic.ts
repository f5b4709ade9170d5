import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils'
import type { PollLink, PollRef } from './link.ts'

export function announcementTopic(app: string): string {
  return `/${app}/waku-polling/timed-polls-init/proto`
}

/** A private poll's topic comes from its key, so that it tells nothing about the poll. */
export function topicOf(app: string, { id, key }: PollRef): string {
  const name = key ? bytesToHex(sha256(concatBytes(utf8ToBytes('hustings poll topic'), key))) : id.slice(2)
  return `/${app}/waku-polling/poll-${name}/proto`
}

export function pollTopic(link: PollLink): string {
  return topicOf(link.poll.app, link)
}

const cipher = (): Promise<typeof import('@waku/message-encryption/symmetric')> =>
  import('@waku/message-encryption/symmetric')

/** Makes a message ready for the poll's topic: encrypted, if the poll is private. */
export async function wrapPayload(
  { key }: PollRef,
  payload: Uint8Array,
): Promise<{ payload: Uint8Array; version: number }> {
  if (!key) return { payload, version: 0 }
  const { encryptSymmetric, preCipher } = await cipher()
  return { payload: await encryptSymmetric(await preCipher(payload), key), version: 1 }
}

/** What does not decrypt comes back empty. */
export async function unwrapPayloads({ key }: PollRef, payloads: Uint8Array[]): Promise<Uint8Array[]> {
  if (!key) return payloads
  if (!globalThis.crypto?.subtle) throw new Error('Private polls need HTTPS.')
  const { decryptSymmetric, postCipher } = await cipher()
  return Promise.all(
    payloads.map((payload) =>
      decryptSymmetric(payload, key)
        .then((plain) => postCipher(plain)?.payload)
        .catch(() => undefined)
        .then((plain) => plain ?? new Uint8Array()),
    ),
  )
}
