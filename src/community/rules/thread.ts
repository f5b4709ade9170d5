import { buildConversation, type Message } from '../../chat/exports/rules.ts'
import { isNote, toNote } from '../protocol/items.ts'
import type { Held, Sifted } from './admission.ts'
import type { Moderation } from './moderation.ts'

/** Why a message is shown only on request. */
export type Concealment = { why: 'hidden' | 'banned'; by: string } | { why: 'stranger' }

export interface Thread {
  /** In order, the concealed ones included. */
  messages: Message[]
  concealed: Map<string, Concealment>
}

const conversationOf = (items: Held[]): ReturnType<typeof buildConversation> =>
  buildConversation('', '', items.filter(isNote).map(toNote))

export function threadOf({ admitted, strangers }: Sifted, { hidden, banned }: Moderation): Thread {
  const outside = new Set(strangers.map(({ account }) => account))
  const mayReact = (account: string): boolean => !outside.has(account) && !banned.has(account)
  const { messages } = conversationOf(
    [...admitted, ...strangers].filter((one) => one.kind !== 'react' || mayReact(one.account)),
  )
  const concealed = new Map<string, Concealment>()
  for (const { id, sender } of messages) {
    if (hidden.has(id)) concealed.set(id, { why: 'hidden', by: hidden.get(id)!.account })
    else if (banned.has(sender)) concealed.set(id, { why: 'banned', by: banned.get(sender)!.account })
    else if (outside.has(sender)) concealed.set(id, { why: 'stranger' })
  }
  return { messages, concealed }
}

/** Words that their writer has deleted are neither sent again nor archived. */
export function withoutDeleted(items: Held[]): Held[] {
  const { deleted } = conversationOf(items)
  return items.filter(({ id }) => !deleted.has(id))
}
