import type { DailyKey } from '../keys/daily-key.ts'
import type { Statement } from '../keys/key-statement.ts'
import type { RosterChange } from '../protocol/change.ts'
import { needsDailyKey, type Note } from '../protocol/note.ts'

/** One handing-over of notes or roster changes to the outbox. */
export interface Dispatch {
  notes: string[]
  /** The chat keys of the devices that they were encrypted for. */
  keys: string[]
  /** The outbox's ids of the copies for the other side. */
  letters: string[]
  time: number
}

/** The use of one sender key: when this browser made it, and who may read what it encrypts. */
export interface Stream {
  id: string
  date: number
  accounts: string[]
  devices: string[]
}

/** A stretch of time that Store had forgotten before this browser read it. */
export interface Absence {
  from: number
  to: number
}

/** What this browser has made, learnt or done. Events only add up, so tabs and backups merge by union. */
export type ChatEvent = { id: string } & (
  | { type: 'secret'; secret: string; key: string; since?: number }
  | { type: 'statement'; statement: Statement }
  | { type: 'note'; note: Note }
  | { type: 'withdrawal'; note: Note }
  | { type: 'dispatch'; dispatch: Dispatch }
  | { type: 'daily'; daily: DailyKey }
  | { type: 'change'; change: RosterChange }
  | { type: 'stream'; stream: Stream }
  | { type: 'absence'; absence: Absence }
)

export type Secret = Extract<ChatEvent, { type: 'secret' }>

/** A note as it came from the network. */
export interface Received {
  note: Note
  signer: string
  /** When this browser, or a Store node before it, first had it. */
  seen: number
}

export const receivedId = ({ note, signer }: Received): string => `${note.id}/${signer}`
export const withdrawalId = (note: Note): string => `withdrawal/${note.id}`
export const noteEvent = (note: Note): ChatEvent => ({ type: 'note', id: note.id, note })
export const changeEvent = (change: RosterChange): ChatEvent => ({ type: 'change', id: change.id, change })
export const dispatchEvent = (dispatch: Dispatch): ChatEvent => ({
  type: 'dispatch',
  id: crypto.randomUUID(),
  dispatch,
})

/** Whether the first release can read an event. It fails on any other, so those are kept apart. */
export function isFirstFormat(event: ChatEvent): boolean {
  return 'note' in event ? !needsDailyKey(event.note) : ['secret', 'statement', 'dispatch'].includes(event.type)
}
