import { chacha20 } from '@noble/ciphers/chacha'
import { sha512 } from '@noble/hashes/sha2'
import { keccak_256 } from '@noble/hashes/sha3'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { structHasher } from '../../chain/signatures/struct-hasher.ts'
import { countCharacters } from '../../ui/format/text.ts'
import { choiceProblem } from '../count.ts'
import { boxBytes, choiceInWords, slotBytes, voteFields, type BallotTerms, type SealedVote } from './ballot.ts'
import type { PollLink } from './link.ts'
import { limits, type PollTerms } from './poll.ts'

/** The symmetric half of a sealed ballot. The box needs no tag: what comes out must have the hash that was signed. */

export type Vote = Pick<BallotTerms, 'choice' | 'reason'>
type Subject = Pick<PollLink, 'id' | 'poll'>

const hashVote = structHasher(keccak_256, 'Vote', voteFields)
const label = utf8ToBytes('hustings sealed ballot')
/** A key encrypts one box. */
const nonce = new Uint8Array(12)
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** Both depend on the poll and the voter, so that a copy of somebody else's sealed vote opens to junk. */
function derive(id: string, voter: string, key: string): { cipherKey: Uint8Array; salt: string } {
  const bytes = sha512(concatBytes(label, fromHex(key + id.slice(2) + voter.slice(2))))
  return { cipherKey: bytes.slice(0, 32), salt: toHex(bytes.subarray(32)) }
}

function signedVote(poll: PollTerms, { choice, reason }: Vote, salt: string): Record<string, unknown> {
  return { answer: choiceInWords(poll, choice), reason, choice, salt }
}

export function sealedReasonProblem({ seal }: PollTerms, reason: string): string | undefined {
  if (!seal || utf8ToBytes(reason).length <= seal.reasonBytes) return undefined
  return `A sealed reason has room for ${seal.reasonBytes} plain letters, and for fewer in other scripts.`
}

function pack(poll: PollTerms, { choice, reason }: Vote): Uint8Array {
  const bytes = new Uint8Array(boxBytes(poll))
  const view = new DataView(bytes.buffer)
  const text = utf8ToBytes(reason)
  const reasonAt = bytes.length - poll.seal!.reasonBytes
  bytes[0] = choice.length
  choice.forEach((value, i) => (slotBytes(poll) === 4 ? view.setUint32(1 + 4 * i, value) : view.setUint8(1 + i, value)))
  view.setUint16(reasonAt - 2, text.length)
  bytes.set(text, reasonAt)
  return bytes
}

function unpack(poll: PollTerms, bytes: Uint8Array): Vote | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset)
  const reasonAt = bytes.length - poll.seal!.reasonBytes
  const reasonEnd = reasonAt + view.getUint16(reasonAt - 2)
  if (bytes[0]! > poll.answers.length || reasonEnd > bytes.length) return undefined
  const slot = (i: number): number => (slotBytes(poll) === 4 ? view.getUint32(1 + 4 * i) : view.getUint8(1 + i))
  const choice = Array.from({ length: bytes[0]! }, (_, i) => slot(i))
  try {
    return { choice, reason: utf8.decode(bytes.subarray(reasonAt, reasonEnd)) }
  } catch {
    return undefined
  }
}

/** `shown` is the `Vote` for the wallet's prompt. It must go nowhere else. */
export function closeBox(
  { id, poll }: Subject,
  ballot: Vote & { voter: string },
  key: string,
): Omit<SealedVote, 'lock'> & { shown: Record<string, unknown> } {
  const { cipherKey, salt } = derive(id, ballot.voter, key)
  const shown = signedVote(poll, ballot, salt)
  return { shown, commitment: toHex(hashVote(shown)), box: toHex(chacha20(cipherKey, nonce, pack(poll, ballot))) }
}

/** Gives the vote only if it is the one that was signed, and fits the poll. */
export function openBox({ id, poll }: Subject, { voter, sealed }: BallotTerms, key: string): Vote | undefined {
  const { cipherKey, salt } = derive(id, voter, key)
  const vote = unpack(poll, chacha20(cipherKey, nonce, fromHex(sealed!.box)))
  if (!vote || choiceProblem(poll.method, poll.answers.length, vote.choice)) return undefined
  if (countCharacters(vote.reason) > limits.reason) return undefined
  return toHex(hashVote(signedVote(poll, vote, salt))) === sealed!.commitment ? vote : undefined
}
