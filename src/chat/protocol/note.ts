import { countCharacters } from '../../ui/format/text.ts'

/** In the order of their numbers on the wire. */
export const kinds = [
  'text',
  'edit',
  'delete',
  'react',
  'keys',
  'delivered',
  'read',
  'seen',
  'accept',
  'block',
  'timer',
  'stream',
  'batch',
  'sync',
  'request',
] as const
export type Kind = (typeof kinds)[number]

export interface NoteBody {
  sender: string
  /** Empty in a group. */
  recipient: string
  clock: number
  kind: Kind
  text: string
  refs: string[]
  /** The seconds after `clock` at which a message disappears. In a timer note, the choice for later messages. */
  lifetime?: number
  group?: string
  /** The id of a sender key. */
  stream?: string
  /** Numbers of batches in that stream. */
  numbers?: number[]
  /** The latest roster changes that the sender knows. */
  heads?: string[]
}

/** The unit of chat: a message, or something said about messages. Its id is the hash of its body. */
export interface Note extends NoteBody {
  id: string
}

export const maxTextLength = 10_000
export const maxRefs = 500
export const maxLifetimeSeconds = 365 * 86_400
/** How many batches one sender key may encrypt. */
export const maxBatches = 10_000
/** How far a clock may run ahead of its envelope. */
export const clockToleranceMs = 120_000

interface Rule {
  refs: [least: number, most: number]
  /** Whether it goes to the recipient's keys, and to the sender's. `members` marks the notes that run a group. */
  to: 'both' | 'recipient' | 'sender' | 'members'
  /** Whether a group has no use for it. */
  pairsOnly?: true
  /** How many batch numbers it has. */
  numbers?: [least: number, most: number]
  /** Whether it is sent until the recipient acknowledges it. */
  acknowledged?: true
}

export const rules: Record<Kind, Rule> = {
  text: { refs: [0, 1], to: 'both', acknowledged: true },
  edit: { refs: [1, 1], to: 'both', acknowledged: true },
  delete: { refs: [1, 1], to: 'both', acknowledged: true },
  react: { refs: [1, 1], to: 'both', acknowledged: true },
  keys: { refs: [0, 0], to: 'recipient', acknowledged: true, pairsOnly: true },
  delivered: { refs: [1, maxRefs], to: 'recipient', pairsOnly: true },
  read: { refs: [1, maxRefs], to: 'both', pairsOnly: true },
  seen: { refs: [1, maxRefs], to: 'sender' },
  accept: { refs: [0, 0], to: 'sender', pairsOnly: true },
  block: { refs: [0, 0], to: 'sender', pairsOnly: true },
  timer: { refs: [0, 0], to: 'both', acknowledged: true, pairsOnly: true },
  stream: { refs: [0, 0], to: 'members', numbers: [1, 1] },
  batch: { refs: [1, maxRefs], to: 'members', numbers: [1, 1] },
  sync: { refs: [0, maxRefs], to: 'members' },
  request: { refs: [0, maxRefs], to: 'members', numbers: [0, maxRefs] },
}

const emoji = /^(?=\P{ASCII})[\p{Extended_Pictographic}\p{Emoji_Component}]{1,16}$/u

const isWithin = (count: number, [least, most]: [number, number]): boolean => count >= least && count <= most

function isWellShaped({ kind, recipient, group, stream, numbers = [], heads = [], lifetime = 0 }: NoteBody): boolean {
  const rule = rules[kind]
  if (group ? recipient !== '' || rule.pairsOnly : recipient === '' || rule.to === 'members') return false
  if (!isWithin(numbers.length, rule.numbers ?? [0, 0]) || numbers.some((number) => number > maxBatches)) return false
  if (numbers.length > 0 && !stream) return false
  return heads.length <= maxRefs && Number.isInteger(lifetime) && isWithin(lifetime, [0, maxLifetimeSeconds])
}

/** Why a note is not valid, as a sentence for its writer. */
export function noteProblem(note: NoteBody): string | undefined {
  const { sender, recipient, kind, text, refs } = note
  if (!isWellShaped(note)) return 'The note has fields that do not fit its kind.'
  if (sender === recipient) return 'You cannot write to your own address.'
  if (!isWithin(refs.length, rules[kind].refs)) return 'The note refers to the wrong number of messages.'
  if (kind === 'react') return text === '' || emoji.test(text) ? undefined : 'A reaction is one emoji.'
  if (kind !== 'text' && kind !== 'edit') return text === '' ? undefined : 'This kind of note has no text.'
  if (text.trim() === '') return 'Write something first.'
  const length = countCharacters(text)
  if (length <= maxTextLength) return undefined
  return `A message can have ${maxTextLength.toLocaleString()} characters, and this one has ${length.toLocaleString()}.`
}

/** A conversation's id is the other side's address, or the group's id. */
export function conversationIdOf({ sender, recipient, group }: NoteBody, account: string): string {
  return group ?? (sender === account ? recipient : sender)
}

export const isGroupId = (id: string): boolean => /^0x[0-9a-f]{64}$/.test(id)

/** Whether only a device with daily keys can read it. The first release knows neither groups nor timers. */
export const needsDailyKey = ({ kind, group }: NoteBody): boolean => !!group || kind === 'timer'

export function byClock(a: Note, b: Note): number {
  return a.clock - b.clock || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0)
}
