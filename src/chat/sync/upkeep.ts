import { isGroupId } from '../protocol/note.ts'
import { isActive } from '../rules/roster.ts'
import { listConversations } from '../rules/views.ts'
import { readTo } from './freshness.ts'
import { GroupSender } from './group-sender.ts'
import { rotateKeys } from './rotation.ts'
import { ChatSender, type SenderContext } from './sender.ts'

/** With our own keys, our inbox and a few groups, these still fit one Store query. */
const contactsFollowed = 5

/** The work that a chat does by itself, round after round. */
export class Upkeep {
  /** The ids of the conversations that a page is showing. */
  readonly shown: string[] = []
  readonly #context: SenderContext
  readonly #sender: ChatSender
  readonly #groupSender: GroupSender
  #lastRead = 0

  constructor(context: SenderContext) {
    this.#context = context
    this.#sender = new ChatSender(context)
    this.#groupSender = new GroupSender(context)
  }

  async round(): Promise<void> {
    const { chatState, client, inboxes, persistence, changed } = this.#context
    const now = client.clock.now()
    const confirmedTime = client.clock.verified ? now : undefined
    if (chatState.setTime(now)) changed()
    this.openChannels()
    await this.#noticeAbsence()
    await rotateKeys(this.#context)
    // Our own copies, and the answers, must go to a daily key.
    const here = chatState.signingKey()?.key
    if (here && chatState.keyring.find(chatState.account, here).daily) {
      await this.#sender.round()
      await this.#groupSender.round()
    }
    if (persistence.eraser.isDue(confirmedTime)) {
      await inboxes.save()
      await persistence.eraser.erase()
    }
  }

  /** Opens the channels that the chat's state calls for, and closes the rest. */
  openChannels(): void {
    const { chatState, inboxes, keys } = this.#context
    const { account, keyring, secrets } = chatState
    inboxes.open(this.shown)
    const contacts = chatState.peers().filter((peer) => chatState.status(peer) === 'accepted')
    const listed = listConversations(chatState).flatMap(({ peer, roster, status }) =>
      !roster && status === 'accepted' ? [peer] : [],
    )
    const latest = [...new Set([...listed, ...contacts])].slice(0, contactsFollowed)
    const revoking = contacts.filter((peer) => keyring.revocations(peer).length > 0)
    const keyless = this.shown
      .flatMap((id) => [...(chatState.roster(id)?.people ?? [])])
      .flatMap(([other, person]) => (isActive(person) && keyring.dailyKeys(other).length === 0 ? [other] : []))
    const own = secrets.length > 0 ? [account] : []
    keys.follow(
      [...own, ...latest, ...revoking, ...keyless],
      this.shown.filter((id) => !isGroupId(id)),
    )
    for (const peer of contacts) this.#noteFirstKeys(peer)
  }

  /** Where reading begins in this visit. Call it once the inboxes have been loaded. */
  start(): void {
    const { daily } = this.#context.inboxes
    this.#lastRead = daily ? readTo(daily.channel) : 0
  }

  #noteFirstKeys(peer: string): void {
    const { chatState, keys, persistence } = this.#context
    if (persistence.marks[`keys/${peer}`] !== undefined || !keys.hasLookedUp(peer)) return
    const current = chatState.keyring.currentKeys(peer)
    if (current.length > 0) void persistence.mark(`keys/${peer}`, current.join())
  }

  async #noticeAbsence(): Promise<void> {
    const { client, inboxes, persistence } = this.#context
    const from = this.#lastRead
    this.#lastRead = inboxes.daily ? readTo(inboxes.daily.channel) : 0
    const to = this.#lastRead - client.retention
    if (from > 0 && to > from)
      await persistence.write([{ type: 'absence', id: `absence/${from}`, absence: { from, to } }])
  }
}
