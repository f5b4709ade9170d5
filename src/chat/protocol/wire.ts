import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes } from '@noble/hashes/utils'
import { fromHex, maxPollSignatureBytes, toHex } from '../../chain/bytes.ts'
import type { DailyKey } from '../keys/daily-key.ts'
import type { Statement } from '../keys/key-statement.ts'
import { actions, changeProblem, type ChangeBody, type RosterChange } from './change.ts'
import * as pb from './chat_pb.ts'
import { kinds, noteProblem, type Note, type NoteBody } from './note.ts'

export interface KeyList {
  statements: Statement[]
  dailyKeys: DailyKey[]
}

/** Notes from one sender, with that sender's keys. The decoders here throw on anything malformed. */
export interface Packet {
  app: string
  sent: number
  statements: Statement[]
  notes: Note[]
  dailyKeys?: DailyKey[]
  changes?: RosterChange[]
  senderKey?: string
}

const version = 1
const maxStatements = 64
const signatureBytes = 65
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

const optionalHex = (bytes: Uint8Array, length: number): string | undefined =>
  bytes.length === 0 ? undefined : toHex(bytes, length)
const optionalBytes = (hex?: string): Uint8Array | undefined => (hex ? fromHex(hex) : undefined)
const optionalList = <T>(list: T[]): T[] | undefined => (list.length === 0 ? undefined : list)
const idsFromWire = (ids: Uint8Array[]): string[] => ids.map((id) => toHex(id, 32))

function statementToWire({ account, key, date, chainId, revoked, signature }: Statement): pb.KeyStatement {
  const bytes = { account: fromHex(account), key: fromHex(key), signature: fromHex(signature) }
  return create(pb.KeyStatementSchema, { ...bytes, date: BigInt(date), chainId: BigInt(chainId), revoked })
}

function statementsFromWire(list: pb.KeyStatement[]): Statement[] {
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

function dailyKeyToWire({ account, device, key, date, signature }: DailyKey): pb.DailyKey {
  const bytes = { account: fromHex(account), device: fromHex(device), key: fromHex(key), signature: fromHex(signature) }
  return create(pb.DailyKeySchema, { ...bytes, date: BigInt(date) })
}

function dailyKeysFromWire(list: pb.DailyKey[]): DailyKey[] {
  if (list.length > maxStatements) throw new RangeError('There are too many daily keys.')
  return list.map(({ account, device, key, date, signature }) => ({
    account: toHex(account, 20),
    device: toHex(device, 33),
    key: toHex(key, 33),
    date: bounded(date),
    signature: toHex(signature, signatureBytes),
  }))
}

export function encodeKeyList(statements: Statement[], dailyKeys: DailyKey[] = []): Uint8Array {
  const list = { statements: statements.map(statementToWire), dailyKeys: dailyKeys.map(dailyKeyToWire) }
  return versioned(toBinary(pb.KeyListSchema, create(pb.KeyListSchema, list)))
}

export function decodeKeyList(bytes: Uint8Array): KeyList {
  const { statements, dailyKeys } = fromBinary(pb.KeyListSchema, unversioned(bytes))
  return { statements: statementsFromWire(statements), dailyKeys: dailyKeysFromWire(dailyKeys) }
}

export function encodeBody(note: NoteBody): Uint8Array {
  const body = create(pb.NoteBodySchema, {
    sender: fromHex(note.sender),
    recipient: optionalBytes(note.recipient),
    clock: BigInt(note.clock),
    kind: kinds.indexOf(note.kind),
    text: note.text,
    refs: note.refs.map(fromHex),
    lifetime: note.lifetime,
    group: optionalBytes(note.group),
    stream: optionalBytes(note.stream),
    numbers: note.numbers,
    heads: note.heads?.map(fromHex),
  })
  return toBinary(pb.NoteBodySchema, body)
}

/** Gives a body its id. Nobody can then give that id to other words. */
export function withNoteId(body: NoteBody): Note {
  return { ...body, id: toHex(sha256(encodeBody(body))) }
}

/** Gives nothing for a note of a kind that a later release has added. */
function noteFromWire(wire: pb.IdentifiedNote): Note | undefined {
  const id = toHex(wire.id, 32)
  if (id !== toHex(sha256(wire.body))) throw new Error('A note’s id is not its hash.')
  const body = fromBinary(pb.NoteBodySchema, wire.body)
  const kind = kinds[body.kind]
  if (!kind) return undefined
  const note: Note = {
    id,
    sender: toHex(body.sender, 20),
    recipient: optionalHex(body.recipient, 20) ?? '',
    clock: bounded(body.clock),
    kind,
    text: body.text,
    refs: idsFromWire(body.refs),
    lifetime: body.lifetime || undefined,
    group: optionalHex(body.group, 32),
    stream: optionalHex(body.stream, 16),
    numbers: optionalList(body.numbers),
    heads: optionalList(idsFromWire(body.heads)),
  }
  const problem = noteProblem(note)
  if (problem) throw new Error(problem)
  return note
}

function changeBodyToWire({
  group,
  author,
  clock,
  action,
  name,
  subjects,
  parents,
  lifetime,
}: ChangeBody): pb.ChangeBody {
  return create(pb.ChangeBodySchema, {
    group: optionalBytes(group),
    author: fromHex(author),
    clock: BigInt(clock),
    action: actions.indexOf(action),
    name,
    subjects: subjects.map(fromHex),
    parents: parents.map(fromHex),
    lifetime,
  })
}

export function changeId(body: ChangeBody): string {
  return toHex(sha256(toBinary(pb.ChangeBodySchema, changeBodyToWire(body))))
}

function changeToWire(change: RosterChange): pb.RosterChange {
  const signed = { binding: statementToWire(change.binding), signature: fromHex(change.signature) }
  return create(pb.RosterChangeSchema, { body: changeBodyToWire(change), ...signed })
}

export const changeSize = (change: RosterChange): number => toBinary(pb.RosterChangeSchema, changeToWire(change)).length

function changeFromWire({ body: wire, binding, signature }: pb.RosterChange): RosterChange {
  const action = wire && actions[wire.action]
  if (!action || !binding) throw new Error('A roster change is incomplete, or of no known kind.')
  const body: ChangeBody = {
    group: optionalHex(wire.group, 32),
    author: toHex(wire.author, 20),
    clock: bounded(wire.clock),
    action,
    name: wire.name,
    subjects: wire.subjects.map((subject) => toHex(subject, 20)),
    parents: idsFromWire(wire.parents),
    lifetime: wire.lifetime || undefined,
  }
  const problem = changeProblem(body)
  if (problem) throw new Error(problem)
  const signed = { binding: statementsFromWire([binding])[0]!, signature: toHex(signature, signatureBytes) }
  return { ...body, id: changeId(body), ...signed }
}

export function encodePacket({ app, sent, statements, notes, dailyKeys, changes, senderKey }: Packet): Uint8Array {
  const packet = create(pb.PacketSchema, {
    app,
    sent: BigInt(sent),
    statements: statements.map(statementToWire),
    notes: notes.map((note) => ({ id: fromHex(note.id), body: encodeBody(note) })),
    dailyKeys: dailyKeys?.map(dailyKeyToWire),
    changes: changes?.map(changeToWire),
    senderKey: optionalBytes(senderKey),
  })
  return versioned(toBinary(pb.PacketSchema, packet))
}

export function decodePacket(bytes: Uint8Array): Packet {
  const packet = fromBinary(pb.PacketSchema, unversioned(bytes))
  return {
    app: packet.app,
    sent: bounded(packet.sent),
    statements: statementsFromWire(packet.statements),
    notes: packet.notes.flatMap((wire) => noteFromWire(wire) ?? []),
    dailyKeys: optionalList(dailyKeysFromWire(packet.dailyKeys)),
    changes: optionalList(packet.changes.map(changeFromWire)),
    senderKey: optionalHex(packet.senderKey, 32),
  }
}
