import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes } from '@noble/hashes/utils'
import { fromHex, maxPollSignatureBytes, toHex } from '../../chain/bytes.ts'
import { KeyListSchema, KeyStatementSchema, NoteBodySchema, PacketSchema, type KeyStatement } from './chat_pb.ts'
import { kinds, noteProblem, type Note, type NoteBody } from './note.ts'
import type { Statement } from '../keys/key-statement.ts'

/** Notes from one sender, with that sender's key statements. The decoders here throw on anything malformed. */
export interface Packet {
  app: string
  sent: number
  statements: Statement[]
  notes: Note[]
}

const version = 1
const maxStatements = 64
/** The last moment that a `Date` can hold. */
const endOfTime = 8_640_000_000_000_000n

export class NewerFormatError extends Error {}

const versioned = (body: Uint8Array): Uint8Array => concatBytes(Uint8Array.of(version), body)

function unversioned(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== version) throw new NewerFormatError(`Format ${bytes[0]} is not known.`)
  return bytes.subarray(1)
}

function bounded(value: bigint): number {
  if (value > endOfTime) throw new RangeError('A number is too large.')
  return Number(value)
}

function statementToWire({ account, key, date, chainId, revoked, signature }: Statement): KeyStatement {
  const bytes = { account: fromHex(account), key: fromHex(key), signature: fromHex(signature) }
  return create(KeyStatementSchema, { ...bytes, date: BigInt(date), chainId: BigInt(chainId), revoked })
}

function statementsFromWire(list: KeyStatement[]): Statement[] {
  if (list.length > maxStatements) throw new RangeError('There are too many key statements.')
  return list.map(({ account, key, date, chainId, revoked, signature }) => {
    if (signature.length > maxPollSignatureBytes) throw new RangeError('A signature is too long.')
    const hex = { account: toHex(account, 20), key: toHex(key, 33), signature: toHex(signature) }
    return { ...hex, date: bounded(date), chainId: bounded(chainId), revoked }
  })
}

function statementSize({ signature }: Statement): number {
  return 85 + signature.length / 2
}

/** As many of the statements as fit `bytes` and one list, and always the first. */
export function fitStatements(statements: Statement[], bytes: number): Statement[] {
  let size = 0
  return statements.slice(0, maxStatements).filter((one, index) => (size += statementSize(one)) <= bytes || index === 0)
}

export function encodeKeyList(statements: Statement[]): Uint8Array {
  return versioned(toBinary(KeyListSchema, create(KeyListSchema, { statements: statements.map(statementToWire) })))
}

export function decodeKeyList(bytes: Uint8Array): Statement[] {
  return statementsFromWire(fromBinary(KeyListSchema, unversioned(bytes)).statements)
}

export function encodeBody({ sender, recipient, clock, kind, text, refs }: NoteBody): Uint8Array {
  const bytes = { sender: fromHex(sender), recipient: fromHex(recipient), refs: refs.map(fromHex) }
  const body = create(NoteBodySchema, { ...bytes, clock: BigInt(clock), kind: kinds.indexOf(kind), text })
  return toBinary(NoteBodySchema, body)
}

/** Gives a body its id. Nobody can then give that id to other words. */
export function withNoteId(body: NoteBody): Note {
  return { ...body, id: toHex(sha256(encodeBody(body))) }
}

export function encodePacket({ app, sent, statements, notes }: Packet): Uint8Array {
  const packet = create(PacketSchema, {
    app,
    sent: BigInt(sent),
    statements: statements.map(statementToWire),
    notes: notes.map((note) => ({ id: fromHex(note.id), body: encodeBody(note) })),
  })
  return versioned(toBinary(PacketSchema, packet))
}

/** Leaves out notes of a kind that a later release has added. */
export function decodePacket(bytes: Uint8Array): Packet {
  const packet = fromBinary(PacketSchema, unversioned(bytes))
  const notes = packet.notes.flatMap((wire): Note[] => {
    const id = toHex(wire.id, 32)
    if (id !== toHex(sha256(wire.body))) throw new Error('A note’s id is not its hash.')
    const body = fromBinary(NoteBodySchema, wire.body)
    const kind = kinds[body.kind]
    if (!kind) return []
    const parties = { sender: toHex(body.sender, 20), recipient: toHex(body.recipient, 20) }
    const refs = body.refs.map((ref) => toHex(ref, 32))
    const note = { ...parties, clock: bounded(body.clock), kind, text: body.text, refs, id }
    const problem = noteProblem(note)
    if (problem) throw new Error(problem)
    return [note]
  })
  return { app: packet.app, sent: bounded(packet.sent), statements: statementsFromWire(packet.statements), notes }
}
