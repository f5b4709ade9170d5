import type { ChatState } from './chat-state.ts'
import type { Dispatch } from './events.ts'
import { isErased, type Conversation } from './conversation.ts'
import { byClock, clockToleranceMs, needsDailyKey, rules, type Note } from '../protocol/note.ts'

/** A note, and the devices that it should go to now. */
export interface DueSend {
  note: Note
  peerKeys: string[]
  ownKeys: string[]
}

export interface SendContext {
  now: number
  retention: number
  /** Whether the outbox is still working on a message. */
  underWay(outboxId: string): boolean
}

/** Two minutes, then four times as long each round, but never so long that Store is left without a copy. */
export function resendPause(rounds: number, retention: number): number {
  return Math.min(Math.min(120_000, retention / 8) * 4 ** (rounds - 1), retention / 2)
}

/** This browser's notes that may yet have to be sent, or sent again. */
export function unsettled(chatState: ChatState, conversation: Conversation): Note[] {
  const { peer, acknowledged, decision } = conversation
  const notes = [...chatState.written(peer).values()].filter((note) => {
    const { id, kind, group } = note
    // Of a group's notes only the read marks go this way, to our own devices.
    if (group && kind !== 'seen') return false
    if (kind === 'accept' || kind === 'block') return id === decision?.id
    // Words that were deleted in time never leave.
    if (isErased(conversation, note)) return false
    return !chatState.dispatches.has(id) || (rules[kind].acknowledged && !acknowledged.has(id))
  })
  return notes.sort(byClock)
}

/** Our other devices that can be written to. */
export function otherDevices(chatState: ChatState): string[] {
  const here = chatState.signingKey()?.key
  return chatState.keyring.reachable(chatState.account).filter((key) => key !== here)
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

/** Whether a reader would drop a note for its clock. The margin is for the difference between two honest clocks. */
export const isTooEarly = ({ clock }: Note, now: number): boolean => clock > now + clockToleranceMs - 10_000

/** Which of a conversation's unsettled notes are due. */
export function dueSends(
  chatState: ChatState,
  { peer, status }: Conversation,
  notes: Note[],
  context: SendContext,
): DueSend[] {
  const { keyring, account } = chatState
  const theirs = status === 'blocked' ? [] : keyring.reachable(peer)
  const [ours, elsewhere] = [keyring.reachable(account), otherDevices(chatState)]

  return notes.flatMap((note): DueSend[] => {
    const ableToRead = (owner: string, devices: string[]): string[] =>
      needsDailyKey(note) ? devices.filter((device) => keyring.find(owner, device).daily) : devices
    const [peerKeys, ownKeys, others] = [
      ableToRead(peer, theirs),
      ableToRead(account, ours),
      ableToRead(account, elsewhere),
    ]
    const { to, acknowledged } = rules[note.kind]
    const past = chatState.dispatches.get(note.id) ?? []
    const untried = (keys: string[]): string[] => keys.filter((key) => !past.some((one) => one.keys.includes(key)))
    if (isTooEarly(note, context.now)) return []

    if (to === 'sender') {
      // A device that is added later learns who has been accepted or blocked.
      const keys = untried(others)
      return past.length === 0 || keys.length > 0 ? [{ note, peerKeys: [], ownKeys: keys }] : []
    }
    if (peerKeys.length === 0) return []
    if (past.length === 0) return [{ note, peerKeys, ownKeys: to !== 'both' ? [] : acknowledged ? ownKeys : others }]
    const keys = isOverdue(past, context) ? peerKeys : untried(peerKeys)
    return keys.length > 0 ? [{ note, peerKeys: keys, ownKeys: [] }] : []
  })
}

const latest = (past: Dispatch[]): Dispatch => past.reduce((a, b) => (b.time > a.time ? b : a))

export function isOverdue(past: Dispatch[], { now, retention, underWay }: SendContext): boolean {
  // One that was dated while the device's date was ahead says nothing of when to send again.
  const dated = past.filter(({ time }) => time <= now + clockToleranceMs)
  if (dated.length === 0) return true
  const last = latest(dated)
  return now - last.time >= resendPause(past.length, retention) && !last.letters.some(underWay)
}
