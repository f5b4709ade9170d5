import type { Conversation } from './conversation.ts'

/** A mention is `@` and an address, so that it reads the same everywhere and no name can be borrowed. */
export const mentionPattern = /(@0x[0-9a-f]{40})\b/gi

/** Splits text so that every second piece is a mention. */
export const splitMentions = (text: string): string[] => text.split(mentionPattern)

export function mentions(text: string, account: string | undefined): boolean {
  return text.match(mentionPattern)?.some((mention) => mention.slice(1).toLowerCase() === account) ?? false
}

export function unreadMentions({ unread, byId }: Conversation, account: string | undefined): string[] {
  return unread.filter((id) => mentions(byId.get(id)!.text, account))
}

/** The people whom an unfinished mention at the end of `text` may mean, each with the text that would name them. */
export function completeMention(text: string, people: string[]): { account: string; text: string }[] {
  const [mention, typed = ''] = /(?<![\w.])@([0-9a-fx]*)$/i.exec(text) ?? []
  if (!mention) return []
  const matching = people.filter((account) => account.includes(typed.toLowerCase()))
  return matching.map((account) => ({ account, text: `${text.slice(0, -mention.length)}@${account} ` }))
}
