import type { ChatState, Dispatch } from './chat-state.ts'
import type { Conversation } from './conversation.ts'
import { byClock, clockToleranceMs, rules, type Note } from '../protocol/note.ts'

/** A note, and the keys that it should go to now. */
export interface DueSend {
  note: Note
  peerKeys: string[]
  ownKeys: string[]
}

export interface SendContext {
  now: number
  retention: number
  /** Whether the outbox is still working on a letter. */
  underWay(letter: string): boolean
}

/** Two minutes, then four times as long each round, but never so long that Store is left without a copy. */
export function resendPause(rounds: number, retention: number): number {
  return Math.min(Math.min(120_000, retention / 8) * 4 ** (rounds - 1), retention / 2)
}

/** This browser's notes that may yet have to be sent, or sent again. */
export function unsettled(chatState: ChatState, { peer, acknowledged, decision, byId }: Conversation): Note[] {
  const notes = [...chatState.written(peer).values()].filter((note) => {
    const { id, kind, refs } = note
    if (kind === 'accept' || kind === 'block') return id === decision?.id
    // Words that were deleted in time never leave.
    if ((kind === 'text' && byId.get(id)?.deleted) || (kind === 'edit' && byId.get(refs[0]!)?.deleted)) return false
    return !chatState.dispatches.has(id) || (rules[kind].acknowledged && !acknowledged.has(id))
  })
  return notes.sort(byClock)
}

/** Our keys that another browser may hold: those made elsewhere, and those that have been in a backup. */
export function otherDevices(chatState: ChatState): string[] {
  const onlyHere = (key: string): boolean =>
    !chatState.copied.has(key) && chatState.secrets.some((one) => one.key === key)
  return chatState.keyring.currentKeys(chatState.account).filter((key) => !onlyHere(key))
}

export const maxReminders = 1000

/**
 * The standing accepts and blocks that were made here, if it is time to repeat them. Our devices acknowledge nothing,
 * so Store must never be left without a copy. When one is due all go, which makes them share packets.
 */
export function decisionsToRepeat(chatState: ChatState, now: number, retention: number): Note[] {
  if (otherDevices(chatState).length === 0) return []
  const notes = chatState
    .peers()
    .flatMap((peer) => chatState.conversation(peer).decision ?? [])
    .filter(({ id }) => chatState.dispatches.has(id))
    .sort((a, b) => Number(b.kind === 'block') - Number(a.kind === 'block') || byClock(b, a))
    .slice(0, maxReminders)
  const due = ({ id }: Note): boolean => {
    const past = chatState.dispatches.get(id)!
    return now - latest(past).time >= (retention / 4) * Math.min(past.length, 3)
  }
  return notes.some(due) ? notes : []
}

/** Which of a conversation's unsettled notes are due. */
export function dueSends(
  chatState: ChatState,
  { peer, status }: Conversation,
  notes: Note[],
  moment: SendContext,
): DueSend[] {
  const peerKeys = status === 'blocked' ? [] : chatState.keyring.currentKeys(peer)
  const ownKeys = chatState.keyring.currentKeys(chatState.account)
  const others = otherDevices(chatState)

  return notes.flatMap((note): DueSend[] => {
    const { to, acknowledged } = rules[note.kind]
    const past = chatState.dispatches.get(note.id) ?? []
    const untried = (keys: string[]): string[] => keys.filter((key) => !past.some((one) => one.keys.includes(key)))
    // A reader would drop it. The margin is for the difference between two honest clocks.
    if (note.clock > moment.now + clockToleranceMs - 10_000) return []

    if (to === 'sender') {
      // A device that is added later learns who has been accepted or blocked.
      const keys = untried(others)
      return past.length === 0 || keys.length > 0 ? [{ note, peerKeys: [], ownKeys: keys }] : []
    }
    if (peerKeys.length === 0) return []
    if (past.length === 0) return [{ note, peerKeys, ownKeys: to !== 'both' ? [] : acknowledged ? ownKeys : others }]
    const keys = overdue(past, moment) ? peerKeys : untried(peerKeys)
    return keys.length > 0 ? [{ note, peerKeys: keys, ownKeys: [] }] : []
  })
}

const latest = (past: Dispatch[]): Dispatch => past.reduce((a, b) => (b.time > a.time ? b : a))

function overdue(past: Dispatch[], { now, retention, underWay }: SendContext): boolean {
  const last = latest(past)
  return now - last.time >= resendPause(past.length, retention) && !last.letters.some(underWay)
}
