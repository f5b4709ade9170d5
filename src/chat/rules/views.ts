import type { Delivery } from '../../waku/outbox/outbox.ts'
import { safetyCode } from '../keys/safety-code.ts'
import { maxRequests, waitingStrangers } from './admission.ts'
import type { ChatState } from './chat-state.ts'
import type { Conversation, Message, Progress } from './conversation.ts'
import type { Absence } from './events.ts'
import { deliveryOf, type Gap } from './group-delivery.ts'

/** What the pages show, worked out from a chat's state. */

export interface Device {
  key: string
  date: number
  revoked: boolean
  here: boolean
  /** It is not among the newest, which alone get messages. */
  idle: boolean
}

export function listDevices({ keyring, account, secrets, restored }: ChatState): Device[] {
  const reached = keyring.currentKeys(account)
  return [...keyring.status(account), ...keyring.revocations(account)].map(({ key, date, revoked }) => ({
    key,
    date,
    revoked,
    here: !restored.has(key) && secrets.some((secret) => secret.key === key),
    idle: !revoked && !reached.includes(key),
  }))
}

/** What is known of someone's keys. */
export interface Contact {
  /** How many of their devices can be written to. */
  devices: number
  safetyCode: string
  /** Whether the user has compared that code. */
  verified: boolean
  /** Whether their keys differ from those that the user last saw. */
  keysChanged: boolean
  /** The side that has a device on the first release, if either has. */
  withoutForwardSecrecy?: 'theirs' | 'ours'
}

export function describeContact(
  chatState: ChatState,
  localPrefs: Record<string, string | undefined>,
  peer: string,
): Contact {
  const { keyring, account } = chatState
  const code = safetyCodeWith(chatState, peer)
  const seenKeys = localPrefs[`keys/${peer}`]
  const ours = keyring.lacksForwardSecrecy(account, chatState.signingKey()?.key) ? 'ours' : undefined
  return {
    devices: keyring.reachable(peer).length,
    safetyCode: code,
    verified: localPrefs[`verified/${peer}`] === code,
    keysChanged: seenKeys !== undefined && seenKeys !== keyring.currentKeys(peer).join(),
    withoutForwardSecrecy: keyring.lacksForwardSecrecy(peer) ? 'theirs' : ours,
  }
}

function lastActivity({ messages, notes, roster }: Conversation): number {
  return (messages.at(-1) ?? notes.findLast(({ kind }) => kind === 'text') ?? roster?.history[0])?.clock ?? 0
}

function isListed({ roster, status, messages, expired }: Conversation): boolean {
  if (roster) return status !== 'blocked'
  return messages.length > 0 || status === 'blocked' || (status === 'accepted' && expired.size > 0)
}

/** Groups, blocked addresses, and the conversations that hold a message or have held one. The latest comes first. */
export function listConversations(chatState: ChatState): Conversation[] {
  // Once there is no room for more strangers, those with nothing left to show are listed too, so that they can be blocked.
  const waiting = waitingStrangers(chatState, true)
  const inTheWay = new Set(waiting.length >= maxRequests ? waiting : [])
  return [...chatState.peers(), ...chatState.groups()]
    .map((id) => chatState.conversation(id))
    .filter((conversation) => isListed(conversation) || inTheWay.has(conversation.peer))
    .sort((a, b) => lastActivity(b) - lastActivity(a))
}

/** How far a message of our own has come. `lookedUp`: the network has been asked for the recipient's keys. */
export function progressOf(
  chatState: ChatState,
  peer: string,
  { id, receipt }: Message,
  { lookedUp, stateOf }: { lookedUp: boolean; stateOf: (outboxId: string) => Delivery | undefined },
): Progress {
  if (receipt) return receipt
  // Another device of ours wrote it, and it came here over the network.
  if (!chatState.written(peer).has(id)) return 'sent'
  const dispatches = chatState.dispatches.get(id)
  if (!dispatches) return lookedUp && chatState.keyring.reachable(peer).length === 0 ? 'held' : 'queued'
  // The outbox forgets a message some days after it has been stored.
  const rounds = dispatches.map(({ letters }) => letters.map((one) => stateOf(one) ?? 'stored'))
  if (rounds.some((states) => states.every((state) => state === 'stored'))) return 'stored'
  return rounds.some((states) => !states.includes('queued')) ? 'sent' : 'queued'
}

export function safetyCodeWith({ keyring, account }: ChatState, peer: string): string {
  return safetyCode({ account, keys: keyring.currentKeys(account) }, { account: peer, keys: keyring.currentKeys(peer) })
}

/** What this browser may have missed in a group. */
export interface Missed {
  /** The members of whom a message is known not to have come. */
  authors: string[]
  /** A time in which it was a member, and that Store had forgotten before it was read. */
  absence?: Absence
}

/** `dismissed` is what `missedToken` gave when the user last dismissed the notice. Only something new brings it back. */
export function missedIn(chatState: ChatState, group: string, dismissed = ''): Missed {
  const { lastAbsence } = chatState
  const { joinedAt } = chatState.membership(group) ?? {}
  if (joinedAt === undefined) return { authors: [] }
  const known = dismissed.split(' ')
  const gaps = deliveryOf(chatState, group).gaps.filter((gap) => !known.includes(gapName(gap)))
  const isNews = lastAbsence && joinedAt < lastAbsence.to && !known.includes(String(lastAbsence.to))
  return { authors: [...new Set(gaps.map(({ author }) => author))], absence: isNews ? lastAbsence : undefined }
}

const gapName = ({ stream, numbers }: Gap): string => `${stream}/${numbers.at(-1)}`

export function missedToken(chatState: ChatState, group: string): string {
  return [chatState.lastAbsence?.to, ...deliveryOf(chatState, group).gaps.map(gapName)].join(' ')
}
