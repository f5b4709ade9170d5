import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes } from '@noble/hashes/utils'
import { base64urlnopad } from '@scure/base'
import { hashKey, pollId, type Poll } from './poll.ts'
import { PollLinkSchema } from './polls_pb.ts'
import { NewerFormatError, pollFromWire, pollToWire } from './wire.ts'

/** Everything that a link carries. The poll is well-formed; its signature has not been checked. */
export interface PollLink {
  id: string
  poll: Poll
  /** The key of a private poll. */
  key?: Uint8Array
}

const linkVersion = 1
const longestLink = 220_000

const checksum = (bytes: Uint8Array): Uint8Array => sha256(bytes).subarray(0, 4)

export function encodeLink({ poll, key }: Omit<PollLink, 'id'>): string {
  const wire = toBinary(PollLinkSchema, create(PollLinkSchema, { poll: pollToWire(poll), key }))
  const body = concatBytes(Uint8Array.of(linkVersion), wire)
  return base64urlnopad.encode(concatBytes(body, checksum(body)))
}

export function pollPath(link: Omit<PollLink, 'id'>): string {
  return `/poll/${encodeLink(link)}`
}

function intactBody(code: string): Uint8Array | undefined {
  if (code.length > longestLink) return undefined
  try {
    // A full stop or a bracket from the sentence around a link is no damage.
    const bytes = base64urlnopad.decode(code.replace(/[.,;:!?)\]>"']{1,4}$/, ''))
    const body = bytes.subarray(0, -4)
    return body.length > 1 && checksum(body).join() === bytes.subarray(-4).join() ? body : undefined
  } catch {
    return undefined
  }
}

/** Throws an error that tells the reader what is wrong with the link, and what to do. */
export function decodeLink(code: string): PollLink {
  const body = intactBody(code)
  if (!body) throw new Error('This link is damaged. It was probably cut short: ask for it again, and copy all of it.')
  try {
    if (body[0] !== linkVersion) throw new NewerFormatError()
    const wire = fromBinary(PollLinkSchema, body.subarray(1))
    if (!wire.poll) throw new Error('It holds no poll.')
    const poll = pollFromWire(wire.poll)
    const key = wire.key.length > 0 ? new Uint8Array(wire.key) : undefined
    if ((key && hashKey(key)) !== poll.keyHash || (key && key.length !== 32)) throw new Error('Its key is wrong.')
    return { id: pollId(poll), poll, key }
  } catch (cause) {
    if (cause instanceof NewerFormatError) {
      throw new Error('This link was made by a newer version of Hustings. Open it there.', { cause })
    }
    throw new Error(`This link does not hold a valid poll. ${(cause as Error).message}`, { cause })
  }
}
