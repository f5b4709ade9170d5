import { shortAddress } from '../chain/address.ts'
import { counted } from '../ui/format/text.ts'
import type { Conversation, Message, Progress } from './rules/conversation.ts'
import { mentionPattern } from './rules/mentions.ts'

const clockTime = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' })
const longDay = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' })
const shortDay = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' })

export const progressWords: Record<Progress, string> = {
  held: 'Waiting for them to turn on chat',
  queued: 'Queued',
  sent: 'Sent',
  stored: 'Stored',
  delivered: 'Delivered',
  read: 'Read',
}

export const sameDay = (a: number, b: number): boolean => new Date(a).toDateString() === new Date(b).toDateString()
export const formatTime = (time: number): string => clockTime.format(time)

export function formatDay(time: number, now: number): string {
  const yesterday = new Date(now).setDate(new Date(now).getDate() - 1)
  return sameDay(time, now) ? 'Today' : sameDay(time, yesterday) ? 'Yesterday' : longDay.format(time)
}

export function formatBriefly(time: number, now: number): string {
  return sameDay(time, now) ? formatTime(time) : shortDay.format(time)
}

const units = { week: 7 * 86_400, day: 86_400, hour: 3600, minute: 60, second: 1 }

/** In the largest unit that says it exactly. */
export function formatLifetime(seconds: number): string {
  const [unit, length] = Object.entries(units).find(([, length]) => seconds % length === 0)!
  return counted(seconds / length, unit)
}

export const shortMention = (mention: string): string => `@${shortAddress(mention.slice(1).toLowerCase())}`

/** The start of a message, on one line. */
export function excerpt({ text, deleted }: Pick<Message, 'text' | 'deleted'>): string {
  return deleted
    ? 'Message deleted'
    : text.slice(0, 400).replace(mentionPattern, shortMention).slice(0, 140).toWellFormed().replace(/\s+/g, ' ')
}

export interface Hit {
  peer: string
  message: Message
  /** The text from just before the match. */
  context: string
}

/** The latest messages that hold `query`, in any case. */
export function search(conversations: Conversation[], query: string, limit: number): Hit[] {
  const needle = query.trim().toLowerCase()
  const hits = conversations.flatMap(({ peer, messages }) =>
    messages.filter(({ text }) => text.toLowerCase().includes(needle)).map((message) => ({ peer, message })),
  )
  const latest = hits.sort((a, b) => b.message.clock - a.message.clock).slice(0, limit)
  return latest.map(({ peer, message }) => {
    const from = Math.max(0, message.text.toLowerCase().indexOf(needle) - 12)
    return { peer, message, context: (from > 0 ? '…' : '') + excerpt({ ...message, text: message.text.slice(from) }) }
  })
}
