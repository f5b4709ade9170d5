import { toHex } from '../../chain/bytes.ts'
import type { Disk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import { chunked } from '../../async/chunk.ts'
import { sleep, startLoop, type Loop } from '../../async/loop.ts'
import { SenderLimits } from '../rules/admission.ts'
import { ChatState, noteEvent } from '../rules/chat-state.ts'
import { createChecker } from '../keys/verify-statements.ts'
import type { Context } from './context.ts'
import { nextClock, type Conversation, type Message, type Progress } from '../rules/conversation.ts'
import { ChatSender } from './sender.ts'
import { Inbox } from './inbox.ts'
import { damagedInvite, decodeInvite, invitePath } from '../protocol/invite.ts'
import { ChatPersistence } from './persistence.ts'
import { KeyWatch } from './key-watch.ts'
import { maxRefs, noteProblem, type Kind } from '../protocol/note.ts'
import { safetyCode } from '../keys/safety-code.ts'
import { publicKeyOf, signStatement, type Signer } from '../keys/key-statement.ts'
import { folderOf } from '../protocol/topic.ts'
import { withNoteId } from '../protocol/wire.ts'

export interface SessionOptions {
  client: WakuClient
  /** Everything is sealed before it goes here. */
  disk: Disk
  /** In lower case, like every address that a session takes. */
  account: string
  changed?(): void
}

export interface Device {
  key: string
  date: number
  revoked: boolean
  here: boolean
  /** It is not among the newest, which alone get messages. */
  idle: boolean
}

/** What is known of someone's keys. */
export interface Contact {
  lookedUp: boolean
  devices: number
  safetyCode: string
  verified: boolean
  keysChanged: boolean
}

/** One account's chat in this browser. It knows nothing of Vue, and runs in Node too. */
export class ChatSession {
  readonly chatState: ChatState
  readonly persistence: ChatPersistence
  /** By key. There is more than one after a restore, or after turning chat on again. */
  readonly inboxes = new Map<string, Inbox>()
  readonly #context: Context
  readonly #limits: SenderLimits
  readonly #watches = new Map<string, KeyWatch>()
  readonly #shown: string[] = []
  /** For accounts whose keys are no longer followed, how many notes had come when they last were. */
  readonly #vetted = new Map<string, number>()
  #loop?: Loop
  #stopped = false

  /** Resolves when the saved history has been loaded. */
  static async open(options: SessionOptions): Promise<ChatSession> {
    const session = new ChatSession(options)
    await Promise.all([session.persistence.load(), options.client.outbox.loaded])
    session.#openInboxes()
    await Promise.all([...session.inboxes.values()].map(({ channel }) => channel.loaded))
    // Loading a long history, and putting it in order, are then separate tasks.
    await sleep(0)
    session.#syncChannels()
    await sleep(0)
    const inboxes = (): Inbox[] => [...session.inboxes.values()]
    const noteSender = new ChatSender({
      ...session.#context,
      keysFresh: (account) => !session.#stopped && session.#watch(account).ensureFresh(),
      repeated: (id) => inboxes().reduce((latest, { repeated }) => Math.max(latest, repeated.get(id) ?? 0), 0),
      arriving: (id) => session.#arriving(id),
      saveReceived: () => session.#saveReceived(),
    })
    session.#loop = startLoop(() => {
      session.#syncChannels()
      return noteSender.round()
    })
    return session
  }

  private constructor({ client, disk, account, changed: tell }: SessionOptions) {
    const app = client.options.appName
    const changed = (): void => {
      // The wait lets notes that come together share a packet.
      this.#loop?.soon(30)
      tell?.()
    }
    const chatState = (this.chatState = new ChatState(account))
    const persistence = (this.persistence = new ChatPersistence(chatState, disk, folderOf(app, account), changed))
    this.#limits = new SenderLimits(chatState)
    this.#context = { app, client, disk, chatState, persistence, changed, check: createChecker(app, chatState.keyring) }
  }

  get state(): 'off' | 'on' | 'revoked' {
    return this.chatState.signingKey() ? 'on' : this.chatState.secrets.length > 0 ? 'revoked' : 'off'
  }

  /** Makes this browser's key, and has the wallet bind it. */
  async turnOn(signer: Signer): Promise<void> {
    const { app, client, chatState, persistence } = this.#context
    await client.clock.settled()
    const secret = toHex(crypto.getRandomValues(new Uint8Array(32)))
    const [key, date] = [publicKeyOf(secret), Math.floor(client.clock.now())]
    // Nothing older can be for this key, so none of it needs to be tried.
    const since = client.clock.verified ? date : undefined
    const binding = await signStatement(app, { account: chatState.account, key, date, revoked: false }, signer)
    await persistence.learn([binding])
    await persistence.write([{ type: 'secret', id: key, secret, key, since }])
    await this.#publishKeys()
  }

  /** Publishes the revocation, and tells each contact until they acknowledge it. */
  async revoke(key: string, signer: Signer): Promise<void> {
    const { app, client, chatState, persistence } = this.#context
    await client.clock.settled()
    const terms = { account: chatState.account, key, date: Math.floor(client.clock.now()), revoked: true }
    await persistence.learn([await signStatement(app, terms, signer)])
    await this.#publishKeys()
    if (this.state !== 'on') return
    for (const peer of this.#contacts()) await this.#write(peer, 'keys')
  }

  /** Follows someone's keys closely until the returned function is called. */
  show(peer: string): () => void {
    this.#shown.push(peer)
    this.#syncChannels()
    return () => void this.#shown.splice(this.#shown.indexOf(peer), 1)
  }

  /** Whether the network has been asked for this account's keys. */
  hasLookedUp(account: string): boolean {
    return this.#watches.get(account)?.looked ?? false
  }

  /**
   * Whether a conversation's words may be shown outside it. A stranger's packet proves only that its key was bound
   * once: whoever stole the key leaves the revocation out.
   */
  mayQuote({ peer, status, messages }: Conversation): boolean {
    if (status === 'accepted' || messages.some(({ sender }) => sender !== peer)) return true
    return this.hasLookedUp(peer) || this.#vetted.get(peer) === this.chatState.countReceived(peer)
  }

  async takeInvite(peer: string, code: string): Promise<void> {
    const { valid, undecided } = await this.#context.check(decodeInvite(peer, code))
    if (valid.length > 0) return this.persistence.learn(valid)
    throw new Error(undecided ? 'This invite could not be checked, because its chain does not answer.' : damagedInvite)
  }

  /** Those that hold a message, and blocked ones. The latest comes first. */
  conversations(): Conversation[] {
    const latest = ({ messages }: Conversation): number => messages.at(-1)?.clock ?? 0
    const all = this.chatState.peers().map((peer) => this.chatState.conversation(peer))
    return all
      .filter((one) => one.messages.length > 0 || one.status === 'blocked')
      .sort((a, b) => latest(b) - latest(a))
  }

  /** Gives the message's id once it is on disk. */
  async send(peer: string, text: string, replyTo?: string): Promise<string> {
    const { status, decision } = this.chatState.conversation(peer)
    if (status === 'blocked') throw new Error('You have blocked this address. Unblock it first.')
    const id = await this.#write(peer, 'text', replyTo ? [replyTo] : [], text)
    if (!decision && !this.chatState.conversation(peer).decision) await this.accept(peer)
    return id
  }

  edit(peer: string, id: string, text: string): Promise<string> {
    return this.#write(peer, 'edit', [id], text)
  }

  delete(peer: string, id: string): Promise<string> {
    return this.#write(peer, 'delete', [id])
  }

  /** An empty `emoji` takes the reaction back. */
  react(peer: string, id: string, emoji: string): Promise<string> {
    return this.#write(peer, 'react', [id], emoji)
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
    const unread = (): string[] =>
      this.chatState.status(peer) === 'accepted' && this.state === 'on' ? this.chatState.conversation(peer).unread : []
    const shown = new Set(unread())
    if (shown.size === 0) return
    while ([...shown].some((id) => this.#arriving(id))) {
      if (this.#stopped) return
      await sleep(50)
    }
    // A read receipt also stops the sender's repeats, so there is none for what could still be lost.
    const kind = (await this.#saveReceived()) && this.persistence.marks.readReceipts !== 'off' ? 'read' : 'seen'
    const left = unread().filter((id) => shown.has(id))
    await Promise.all(chunked(left, maxRefs).map((ids) => this.#write(peer, kind, ids)))
  }

  /** How far a message of our own has come. */
  progress(peer: string, { id, receipt }: Message): Progress {
    const { chatState, client } = this.#context
    if (receipt) return receipt
    // Another device of ours wrote it, and it came here over the network.
    if (!chatState.written(peer).has(id)) return 'sent'
    const dispatches = chatState.dispatches.get(id)
    if (!dispatches) return this.hasLookedUp(peer) && chatState.keyring.current(peer).length === 0 ? 'held' : 'queued'
    // The outbox forgets a letter some days after it has been stored.
    const rounds = dispatches.map(({ letters }) =>
      letters.map((one) => client.outbox.items.get(one)?.state ?? 'stored'),
    )
    if (rounds.some((states) => states.every((state) => state === 'stored'))) return 'stored'
    return rounds.some((states) => !states.includes('queued')) ? 'sent' : 'queued'
  }

  safetyCode(peer: string): string {
    const { keyring, account } = this.chatState
    return safetyCode(
      { account, keys: keyring.currentKeys(account) },
      { account: peer, keys: keyring.currentKeys(peer) },
    )
  }

  /** Whether a contact's keys differ from those that the user last saw. */
  keysChanged(peer: string): boolean {
    const known = this.persistence.marks[`keys/${peer}`]
    return known !== undefined && known !== this.chatState.keyring.currentKeys(peer).join()
  }

  contact(peer: string): Contact {
    const safetyCode = this.safetyCode(peer)
    return {
      lookedUp: this.hasLookedUp(peer),
      devices: this.chatState.keyring.current(peer).length,
      safetyCode,
      verified: this.persistence.marks[`verified/${peer}`] === safetyCode,
      keysChanged: this.keysChanged(peer),
    }
  }

  devices(): Device[] {
    const { keyring, account, secrets } = this.chatState
    const reached = keyring.currentKeys(account)
    return [...keyring.status(account), ...keyring.revocations(account)].map(({ key, date, revoked }) => ({
      key,
      date,
      revoked,
      here: secrets.some((secret) => secret.key === key),
      idle: !revoked && !reached.includes(key),
    }))
  }

  invitePath(): string {
    return invitePath(this.chatState.account, this.chatState.ownStatements())
  }

  async confirmSafetyCode(peer: string): Promise<void> {
    await Promise.all([this.persistence.mark(`verified/${peer}`, this.safetyCode(peer)), this.noteKeys(peer)])
  }

  noteKeys(peer: string): Promise<unknown> {
    return this.persistence.mark(`keys/${peer}`, this.chatState.keyring.currentKeys(peer).join())
  }

  async stop(): Promise<void> {
    this.#stopped = true
    this.#loop?.stop()
    for (const watch of this.#watches.values()) watch.stop()
    await Promise.all([this.persistence.close(), ...[...this.inboxes.values()].map((inbox) => inbox.stop())])
  }

  async #write(peer: string, kind: Kind, refs: string[] = [], text = ''): Promise<string> {
    const { chatState, client, persistence } = this.#context
    if (this.state !== 'on') throw new Error('Turn chat on in this browser first.')
    const clock = nextClock(chatState.conversation(peer).notes, client.clock.now())
    const body = { sender: chatState.account, recipient: peer, clock, kind, text: text.toWellFormed(), refs }
    const problem = noteProblem(body)
    if (problem) throw new Error(problem)
    const note = withNoteId(body)
    await persistence.write([noteEvent(note)])
    return note.id
  }

  #arriving(id: string): boolean {
    return [...this.inboxes.values()].some(({ arriving }) => arriving.has(id))
  }

  async #saveReceived(): Promise<boolean> {
    const saved = await Promise.all([...this.inboxes.values()].map(({ channel }) => channel.save()))
    return !!this.#context.disk.inMemory || saved.every(Boolean)
  }

  async #publishKeys(): Promise<void> {
    this.#syncChannels()
    // If the wallet answered after the account was switched, the next visit publishes them.
    if (!this.#stopped) await this.#watch(this.chatState.account).publish(this.chatState.ownStatements())
  }

  #contacts(): string[] {
    return this.chatState.peers().filter((peer) => this.chatState.status(peer) === 'accepted')
  }

  #watch(account: string): KeyWatch {
    const watch = this.#watches.get(account) ?? new KeyWatch(this.#context, account)
    this.#watches.set(account, watch)
    return watch
  }

  #openInboxes(): void {
    for (const secret of this.chatState.secrets) {
      if (!this.inboxes.has(secret.key)) this.inboxes.set(secret.key, new Inbox(this.#context, secret, this.#limits))
    }
  }

  /** Opens the channels that the book calls for, and closes the rest. */
  #syncChannels(): void {
    if (this.#stopped) return
    const { chatState, persistence } = this
    this.#openInboxes()
    const contacts = this.#contacts()
    const wanted = new Set([...(chatState.secrets.length > 0 ? [chatState.account] : []), ...this.#shown, ...contacts])
    for (const account of wanted) this.#watch(account).channel.background = !this.#shown.includes(account)
    for (const [account, watch] of this.#watches) {
      if (wanted.has(account)) continue
      if (watch.looked) this.#vetted.set(account, chatState.countReceived(account))
      watch.stop()
      this.#watches.delete(account)
    }
    for (const part of [...this.inboxes.values(), ...this.#watches.values()]) part.retry()
    for (const peer of contacts) {
      const unnoted = persistence.marks[`keys/${peer}`] === undefined && chatState.keyring.current(peer).length > 0
      if (unnoted && this.hasLookedUp(peer)) void this.noteKeys(peer)
    }
  }
}
