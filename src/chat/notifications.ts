import { shortAddress } from '../chain/address.ts'
import { mentions } from './rules/mentions.ts'
import type { ChatSession } from './sync/session.ts'

export const canNotify = (): boolean => typeof Notification !== 'undefined'
export const mayNotify = (): boolean => canNotify() && Notification.permission === 'granted'

/**
 * Gives a function that announces what contacts and groups have written since it last ran. The system keeps notifications
 * in the clear, so they hold no text and no group's name. Strangers cause none.
 */
export function createNotifier(session: ChatSession, open: (peer: string) => void): () => void {
  const announced = new Set(session.conversations().flatMap(({ unread }) => unread))

  return () => {
    const wanted = session.persistence.marks.notifications === 'on' && mayNotify()
    for (const { peer, status, unread, byId, roster } of session.conversations()) {
      const arrived = unread.filter((id) => !announced.has(id))
      for (const id of arrived) announced.add(id)
      const isMuted = !!session.persistence.marks[`muted/${peer}`]
      const fresh = arrived.filter((id) => !isMuted || mentions(byId.get(id)!.text, session.chatState.account))
      const onShow = !document.hidden && location.hash.toLowerCase().startsWith(`#/chat/${peer}`)
      if (!wanted || onShow || status !== 'accepted' || fresh.length === 0) continue
      try {
        // Tabs that announce the same message give the same tag, and the system shows it once.
        const notice = new Notification('Hustings', {
          body: `New ${roster ? 'group ' : ''}message from ${shortAddress(byId.get(fresh.at(-1)!)!.sender)}`,
          tag: fresh.at(-1),
        })
        notice.onclick = () => {
          window.focus()
          open(peer)
        }
      } catch {
        // Chrome on Android lets only a service worker notify.
      }
    }
  }
}
