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
] as const
export type Kind = (typeof kinds)[number]

export interface NoteBody {
  sender: string
  recipient: string
  clock: number
  kind: Kind
  text: string
  refs: string[]
}

/** The unit of chat: a message, or something said about messages. Its id is the hash of its body. */
export interface Note extends NoteBody {
  id: string
}

export const maxTextLength = 10_000
export const maxRefs = 500
/** How far a clock may run ahead of its envelope. */
export const clockToleranceMs = 120_000

interface Rule {
  refs: [least: number, most: number]
  /** Whether it goes to the recipient's keys, and to the sender's. */
  to: 'both' | 'recipient' | 'sender'
  /** Whether it is sent until the recipient acknowledges it. */
  acknowledged?: true
}

export const rules: Record<Kind, Rule> = {
  text: { refs: [0, 1], to: 'both', acknowledged: true },
  edit: { refs: [1, 1], to: 'both', acknowledged: true },
  delete: { refs: [1, 1], to: 'both', acknowledged: true },
  react: { refs: [1, 1], to: 'both', acknowledged: true },
  keys: { refs: [0, 0], to: 'recipient', acknowledged: true },
  delivered: { refs: [1, maxRefs], to: 'recipient' },
  read: { refs: [1, maxRefs], to: 'both' },
  seen: { refs: [1, maxRefs], to: 'sender' },
  accept: { refs: [0, 0], to: 'sender' },
  block: { refs: [0, 0], to: 'sender' },
}

const emoji = /^(?=\P{ASCII})[\p{Extended_Pictographic}\p{Emoji_Component}]{1,16}$/u

/** Why a note is not valid, as a sentence for its writer. */
export function noteProblem({ sender, recipient, kind, text, refs }: NoteBody): string | undefined {
  const [least, most] = rules[kind].refs
  if (sender === recipient) return 'You cannot write to your own address.'
  if (refs.length < least || refs.length > most) return 'The note refers to the wrong number of messages.'
  if (kind === 'react') return text === '' || emoji.test(text) ? undefined : 'A reaction is one emoji.'
  if (kind !== 'text' && kind !== 'edit') return text === '' ? undefined : 'This kind of note has no text.'
  if (text.trim() === '') return 'Write something first.'
  const length = countCharacters(text)
  if (length <= maxTextLength) return undefined
  return `A message can have ${maxTextLength.toLocaleString()} characters, and this one has ${length.toLocaleString()}.`
}

export function peerOf({ sender, recipient }: NoteBody, account: string): string {
  return sender === account ? recipient : sender
}

export function byClock(a: Note, b: Note): number {
  return a.clock - b.clock || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0)
}
