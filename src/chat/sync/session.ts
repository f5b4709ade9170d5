import { chunked } from '../../async/chunk.ts'
import { sleep, startLoop, type Loop } from '../../async/loop.ts'
import type { Disk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { Delivery } from '../../waku/outbox/outbox.ts'
import { signWithChatKey } from '../keys/chat-key-signature.ts'
import { newChatKey } from '../keys/daily-key.ts'
import { signStatement, type Signer, type Statement } from '../keys/key-statement.ts'
import { createChecker } from '../keys/verify-statements.ts'
import { invitePath } from '../protocol/invite.ts'
import { isGroupId, maxRefs, noteProblem, type Kind, type NoteBody } from '../protocol/note.ts'
import { folderOf } from '../protocol/topic.ts'
import { withNoteId } from '../protocol/wire.ts'
import { ChatState } from '../rules/chat-state.ts'
import { nextClock, type Conversation, type Message, type Progress } from '../rules/conversation.ts'
import { noteEvent } from '../rules/events.ts'
import { membersOf } from '../rules/roster.ts'
import {
  describeContact,
  listConversations,
  listDevices,
  missedIn,
  missedToken,
  progressOf,
  safetyCodeWith,
} from '../rules/views.ts'
import type { Contact, Device, Missed } from '../rules/views.ts'
import { DeviceKeys } from './device-keys.ts'
import { GroupActions } from './group-actions.ts'
import type { Inbox } from './inbox.ts'
import { Inboxes } from './inboxes.ts'
import { KeyDirectory } from './key-directory.ts'
import { ChatPersistence } from './persistence.ts'
import { rotateKeys } from './rotation.ts'
import type { SenderContext } from './sender.ts'
import { letPageRespond } from './time-slice.ts'
import { Upkeep } from './upkeep.ts'

export interface SessionOptions {
  client: WakuClient
  /** Everything is sealed before it goes here. */
  disk: Disk
  /** In lower case, like every address that a session takes. */
  account: string
  changed?(): void
}

const roundPauseMs = 1000
/** The wait lets notes that come together share a packet. */
const gatherMs = 30

/**
 * One account's chat in this browser. It knows nothing of Vue, and runs in Node too. A `peer` is the other side's
 * address or, where it makes sense, a group's id.
 */
export class ChatSession {
  readonly chatState: ChatState
  readonly persistence: ChatPersistence
  readonly groups: GroupActions
  readonly upkeep: Upkeep
  readonly #context: SenderContext
  #loop?: Loop
  #stopped = false

  /** Resolves when the saved history has been loaded. */
  static async open(options: SessionOptions): Promise<ChatSession> {
    const session = await ChatSession.load(options)
    session.#loop = startLoop(() => session.upkeep.round().then(() => roundPauseMs))
    return session
  }

  /** As `open`, for a caller that runs the rounds of `upkeep` itself. */
  static async load(options: SessionOptions): Promise<ChatSession> {
    const session = new ChatSession(options)
    const { chatState, client, deviceKeys, inboxes, persistence } = session.#context
    await Promise.all([persistence.load(), client.outbox.loaded])
    await deviceKeys.load()
    await inboxes.load()
    session.upkeep.start()
    chatState.setTime(client.clock.now())
    const steps = chatState.prepare()
    do await letPageRespond()
    while (!steps.next().done)
    session.upkeep.openChannels()
    return session
  }

  private constructor({ client, disk, account, changed: tell }: SessionOptions) {
    const app = client.options.appName
    const folder = folderOf(app, account)
    const changed = (): void => {
      this.#loop?.soon(gatherMs)
      tell?.()
    }
    const chatState = (this.chatState = new ChatState(account))
    const persistence = (this.persistence = new ChatPersistence(chatState, disk, folder, changed))
    const deviceKeys = new DeviceKeys(chatState, disk, folder, persistence.vault, changed)
    const check = createChecker(app, chatState.keyring)
    const context = { app, client, disk, chatState, persistence, deviceKeys, changed, check }
    this.#context = { ...context, keys: new KeyDirectory(context), inboxes: new Inboxes(context) }
    this.groups = new GroupActions(context)
    this.upkeep = new Upkeep(this.#context)
  }

  /** `restored`: the history is here, and the key that came with it belongs to another browser. */
  get state(): 'off' | 'on' | 'revoked' | 'restored' {
    const { secrets, restored } = this.chatState
    if (this.chatState.signingKey()) return 'on'
    if (secrets.length === 0) return 'off'
    return secrets.every(({ key }) => restored.has(key)) ? 'restored' : 'revoked'
  }

  /** The readers of what is encrypted to our chat keys, by key. */
  get inboxes(): ReadonlyMap<string, Inbox> {
    return this.#context.inboxes.byChatKey
  }

  /** Makes this browser's key, and has the wallet bind it. */
  async turnOn(signer: Signer): Promise<void> {
    const { app, client, chatState, deviceKeys, persistence } = this.#context
    await client.clock.settled()
    const now = Math.floor(client.clock.now())
    const { secret, key, date } = newChatKey(now)
    // Nothing older can be for this key, so none of it needs to be tried.
    const since = client.clock.verified ? now : undefined
    const binding = await signStatement(app, { account: chatState.account, key, date, revoked: false }, signer)
    await deviceKeys.update((record) => ({ ...record, own: [...record.own, key] }))
    await persistence.learn([binding])
    await persistence.write([{ type: 'secret', id: key, secret, key, since }])
    this.upkeep.openChannels()
    // This makes the first daily key, and publishes it with the binding.
    await rotateKeys(this.#context)
  }

  /** Publishes the revocation, and tells each contact until they acknowledge it. */
  async revoke(key: string, signer: Signer): Promise<void> {
    const { app, client, chatState, keys, persistence } = this.#context
    await client.clock.settled()
    const terms = { account: chatState.account, key, date: Math.floor(client.clock.now()), revoked: true }
    await persistence.learn([await signStatement(app, terms, signer)])
    await keys.publishOwn()
    if (this.state !== 'on') return
    const contacts = chatState.peers().filter((peer) => chatState.status(peer) === 'accepted')
    for (const peer of contacts) await this.#write(peer, 'keys')
  }

  /** Follows a conversation closely until the returned function is called. */
  show(peer: string): () => void {
    const { shown } = this.upkeep
    shown.push(peer)
    this.upkeep.openChannels()
    const roster = this.chatState.roster(peer)
    for (const member of roster ? membersOf(roster) : []) this.#context.keys.ensureFresh(member)
    return () => void shown.splice(shown.indexOf(peer), 1)
  }

  /** Whether the network has been asked for this account's keys. */
  hasLookedUp(account: string): boolean {
    return this.#context.keys.hasLookedUp(account)
  }

  /**
   * Whether a conversation's words may be shown outside it. A stranger's packet proves only that its key was bound
   * once: whoever stole the key leaves the revocation out.
   */
  mayQuote({ peer, status, messages, roster }: Conversation): boolean {
    if (status === 'accepted' || messages.some(({ sender }) => sender !== peer)) return true
    return !roster && this.#context.keys.hasVetted(peer)
  }

  takeInvite(peer: string, code: string): Promise<void> {
    return this.#context.keys.takeInvite(peer, code)
  }

  /** Signs public posts with this browser's chat key, without handing its secret out. Absent while chat is off. */
  postSigner(): { binding: Statement; signPost(id: string): string } | undefined {
    const { account, keyring } = this.chatState
    const own = this.chatState.signingKey()
    const binding = own && keyring.find(account, own.key).binding
    return binding && { binding, signPost: (id) => signWithChatKey(['post', id], own.secret) }
  }

  invitePath(): string {
    const { account, keyring } = this.chatState
    return invitePath(account, this.chatState.ownStatements(), keyring.dailyKeys(account))
  }

  conversations(): Conversation[] {
    return listConversations(this.chatState)
  }

  devices(): Device[] {
    return listDevices(this.chatState)
  }

  contact(peer: string): Contact {
    return describeContact(this.chatState, this.persistence.marks, peer)
  }

  missed(group: string): Missed {
    return missedIn(this.chatState, group, this.persistence.marks[`missed/${group}`])
  }

  dismissMissed(group: string): Promise<unknown> {
    return this.persistence.mark(`missed/${group}`, missedToken(this.chatState, group))
  }

  /** Gives the message's id once it is on disk. */
  async send(peer: string, text: string, replyTo?: string): Promise<string> {
    const { status, decision, lifetime } = this.chatState.conversation(peer)
    if (status === 'blocked' && !isGroupId(peer)) throw new Error('You have blocked this address. Unblock it first.')
    const id = await this.#write(peer, 'text', { text, lifetime, refs: replyTo ? [replyTo] : [] })
    if (!isGroupId(peer) && !decision && !this.chatState.conversation(peer).decision) await this.accept(peer)
    return id
  }

  edit(peer: string, id: string, text: string): Promise<string> {
    const lifetime = this.chatState.conversation(peer).byId.get(id)?.lifetime
    return this.#write(peer, 'edit', { text, lifetime, refs: [id] })
  }

  delete(peer: string, id: string): Promise<string> {
    return this.#write(peer, 'delete', { refs: [id] })
  }

  /** An empty `emoji` takes the reaction back. */
  react(peer: string, id: string, emoji: string): Promise<string> {
    return this.#write(peer, 'react', { text: emoji, refs: [id] })
  }

  /** Chooses after how many seconds later messages disappear. Without a number they stay. */
  setLifetime(peer: string, lifetime?: number): Promise<string> {
    return isGroupId(peer) ? this.groups.setLifetime(peer, lifetime) : this.#write(peer, 'timer', { lifetime })
  }

  /** Also undoes a block. */
  accept(peer: string): Promise<string> {
    return this.#write(peer, 'accept')
  }

  block(peer: string): Promise<string> {
    return this.#write(peer, 'block')
  }

  /** A request stays unread, so that its sender gets a receipt on being accepted and none before. */
  async markRead(peer: string): Promise<void> {
    const { inboxes } = this.#context
    const unread = (): string[] =>
      this.chatState.status(peer) === 'accepted' && this.state === 'on' ? this.chatState.conversation(peer).unread : []
    const shown = new Set(unread())
    if (shown.size === 0) return
    while ([...shown].some((id) => inboxes.isArriving(id))) {
      if (this.#stopped) return
      await sleep(50)
    }
    const wantsReceipt = !isGroupId(peer) && this.persistence.marks.readReceipts !== 'off'
    // A read receipt also stops the sender's repeats, so there is none for what could still be lost.
    const kind = (await inboxes.save()) && wantsReceipt ? 'read' : 'seen'
    const left = unread().filter((id) => shown.has(id))
    await Promise.all(chunked(left, maxRefs).map((refs) => this.#write(peer, kind, { refs })))
  }

  progress(peer: string, message: Message): Progress {
    const stateOf = (outboxId: string): Delivery | undefined => this.#context.client.outbox.items.get(outboxId)?.state
    return progressOf(this.chatState, peer, message, { lookedUp: this.hasLookedUp(peer), stateOf })
  }

  safetyCode(peer: string): string {
    return safetyCodeWith(this.chatState, peer)
  }

  /** Remembers a contact's keys as those that the user has seen. */
  noteKeys(peer: string): Promise<unknown> {
    return this.persistence.mark(`keys/${peer}`, this.chatState.keyring.currentKeys(peer).join())
  }

  async stop(): Promise<void> {
    const { deviceKeys, inboxes, keys, persistence } = this.#context
    this.#stopped = true
    this.#loop?.stop()
    keys.stop()
    deviceKeys.close()
    await Promise.all([persistence.close(), inboxes.stop()])
  }

  async #write(peer: string, kind: Kind, { text = '', refs = [], lifetime }: Partial<NoteBody> = {}): Promise<string> {
    const { chatState, client, persistence } = this.#context
    if (this.state !== 'on') throw new Error('Turn chat on in this browser first.')
    if (isGroupId(peer) && kind !== 'seen' && chatState.membership(peer)?.status !== 'member') {
      throw new Error('You are not a member of this group.')
    }
    const address = isGroupId(peer) ? { recipient: '', group: peer } : { recipient: peer }
    const clock = nextClock(chatState.conversation(peer).notes, client.clock.now())
    const body = { sender: chatState.account, ...address, clock, kind, text: text.toWellFormed(), refs, lifetime }
    const problem = noteProblem(body)
    if (problem) throw new Error(problem)
    const note = withNoteId(body)
    await persistence.write([noteEvent(note)])
    return note.id
  }
}
