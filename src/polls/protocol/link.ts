import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes } from '@noble/hashes/utils'
import { base64urlnopad } from '@scure/base'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { hashKey, pollId, type Poll } from './poll.ts'
import { PollLinkSchema } from './polls_pb.ts'
import { NewerFormatError, pollFromWire, pollToWire } from './poll-wire.ts'

/** What a short link carries: enough to find a poll's text, and to check it. */
export interface PollRef {
  id: string
  /** The key of a private poll. */
  key?: Uint8Array
}

/** Everything that a whole link carries. The poll is well-formed; its signature has not been checked. */
export interface PollLink extends PollRef {
  poll: Poll
}

/** A link's first byte. Short links have the high bit set. */
const linkVersion = 1
const shortLinkVersion = 0x81
const longestLink = 220_000
/** The most characters after the origin that a link to share may have. Chat apps cut or refuse long messages. */
const longestSharedLink = 500

const checksum = (bytes: Uint8Array): Uint8Array => sha256(bytes).subarray(0, 4)

function seal(version: number, content: Uint8Array): string {
  const body = concatBytes(Uint8Array.of(version), content)
  return base64urlnopad.encode(concatBytes(body, checksum(body)))
}

export function encodeLink({ poll, key }: Omit<PollLink, 'id'>): string {
  return seal(linkVersion, toBinary(PollLinkSchema, create(PollLinkSchema, { poll: pollToWire(poll), key })))
}

export function pollPath(link: Omit<PollLink, 'id'>): string {
  return `/poll/${encodeLink(link)}`
}

export function shortPath({ id, key = new Uint8Array() }: PollRef): string {
  return `/poll/${seal(shortLinkVersion, concatBytes(fromHex(id), key))}`
}

/** The whole link where it is short enough to post. `sitePath` is the part of the page's address before the `#`. */
export function sharePath(link: PollLink, sitePath: string): string {
  const whole = pollPath(link)
  return `${sitePath}#${whole}`.length <= longestSharedLink ? whole : shortPath(link)
}

/** Throws unless the checksum holds. */
function intactBody(text: string): Uint8Array {
  // Whatever follows the code is no damage: the rest of a sentence in any script, or a tracker's parameters.
  const code = /^[\w-]*/.exec(text.slice(0, longestLink + 1))![0]
  // `_` and `-` belong to base64url, and also to Markdown's emphasis and to dashes.
  for (let end = code.length; code.length <= longestLink && end >= code.length - 3; end--) {
    const bytes = tryDecode(code.slice(0, end))
    const body = bytes.subarray(0, -4)
    if (body.length > 1 && checksum(body).join() === bytes.subarray(-4).join()) return body
    if (!/[_-]/.test(code.charAt(end - 1))) break
  }
  throw new Error('This link is damaged. It was probably cut short: ask for it again, and copy all of it.')
}

function tryDecode(code: string): Uint8Array {
  try {
    return base64urlnopad.decode(code)
  } catch {
    return new Uint8Array()
  }
}

/** Reads a link of either kind. Throws an error that tells the reader what is wrong with it, and what to do. */
export function readLink(code: string): PollLink | PollRef {
  const body = intactBody(code)
  if (body[0] !== shortLinkVersion) return wholeLink(body)
  if (body.length !== 33 && body.length !== 65) throw new Error('This link does not hold a valid poll.')
  return { id: toHex(body.subarray(1, 33)), key: body.length > 33 ? body.slice(33) : undefined }
}

/** The same, for a link that must be whole. */
export function decodeLink(code: string): PollLink {
  const link = readLink(code)
  if (!('poll' in link)) throw new Error('This link is a short one, which does not hold the poll’s text.')
  return link
}

function wholeLink(body: Uint8Array): PollLink {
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
