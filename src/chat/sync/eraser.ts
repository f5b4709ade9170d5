import type { Disk } from '../../storage/disk.ts'
import type { Seal } from '../../storage/log.ts'
import type { Vault } from '../../storage/vault.ts'
import type { Note } from '../protocol/note.ts'
import type { ChatState } from '../rules/chat-state.ts'
import { expiryOf, type Conversation } from '../rules/conversation.ts'
import { letPageRespond } from './time-slice.ts'

/** An event of the journal, or an entry of an inbox. */
interface Item {
  id: string
  note?: Note
  value?: { note: Note }
}

const noteIn = (item: Item): Note | undefined => item.note ?? item.value?.note

/** Erasing reads the whole history, so messages that disappear one after another share a pass. */
const pauseMs = 3000

/** Takes the words of deleted and expired messages out of every log on disk. A note's id and clock stay. */
export class Eraser {
  readonly #chatState: ChatState
  readonly #disk: Disk
  readonly #prefix: string
  readonly #vault: Vault
  readonly #erased = new Set<string>()
  /** The ids of the notes whose words this tab has read from the disk, or written to it. */
  readonly #onDisk = new Set<string>()
  /** When those of them disappear that have a lifetime. Some are in no conversation, such as a removed member's last. */
  readonly #expiries = new Map<string, number>()
  readonly #collected = new WeakSet<Conversation>()
  #due = false
  #lastPass = -Infinity

  constructor(chatState: ChatState, disk: Disk, folder: string, vault: Vault) {
    this.#chatState = chatState
    this.#disk = disk
    this.#prefix = `log/${folder}/`
    this.#vault = vault
  }

  /** Every log is written through this, so that a late copy or a compaction cannot bring words back. */
  seal<T extends Item>(): Seal<T> {
    return {
      close: async (items) => {
        await letPageRespond()
        return this.#vault.close(this.#track(items.map((item) => this.#redact(item))))
      },
      open: async (sealed) => this.#track(await this.#open<T>(sealed)),
    }
  }

  /** Whether `erase` has work. A device's date may be ahead, so nothing expires for good without a confirmed time. */
  isDue(confirmedTime: number | undefined): boolean {
    const chatState = this.#chatState
    for (const [id, expiry] of this.#expiries) {
      if (confirmedTime === undefined || expiry > confirmedTime) continue
      this.#mark([id])
      this.#expiries.delete(id)
    }
    this.#mark(chatState.withdrawn)
    for (const id of [...chatState.peers(), ...chatState.groups()]) {
      const conversation = chatState.conversation(id)
      if (this.#collected.has(conversation)) continue
      this.#mark(conversation.deleted)
      if (confirmedTime === undefined) continue
      this.#mark(conversation.expired)
      this.#collected.add(conversation)
    }
    return this.#due && performance.now() - this.#lastPass > pauseMs
  }

  /** Writes each chunk that holds such words again, under its own key. */
  async erase(): Promise<void> {
    this.#due = false
    for (const id of this.#erased) this.#onDisk.delete(id)
    for (const [key, sealed] of await this.#disk.list(this.#prefix)) {
      const items = await this.#open<Item>(sealed).catch(() => [])
      const redacted = items.map((item) => this.#redact(item))
      if (redacted.every((item, index) => item === items[index])) continue
      await this.#disk.put(key, await this.#vault.close(redacted))
    }
    this.#lastPass = performance.now()
  }

  async #open<T>(sealed: unknown): Promise<T[]> {
    await letPageRespond()
    return this.#vault.open<T[]>(sealed)
  }

  #mark(ids: Iterable<string>): void {
    for (const id of ids) {
      this.#erased.add(id)
      this.#due ||= this.#onDisk.has(id)
    }
  }

  #track<T extends Item>(items: T[]): T[] {
    for (const note of items.map(noteIn)) {
      if (!note?.text) continue
      this.#onDisk.add(note.id)
      if (note.lifetime) this.#expiries.set(note.id, expiryOf(note))
      this.#due ||= this.#erased.has(note.id)
    }
    return items
  }

  #redact<T extends Item>(item: T): T {
    const held = noteIn(item)
    if (!held?.text || !this.#erased.has(held.id)) return item
    const note = { ...held, text: '' }
    return item.note ? { ...item, note } : { ...item, value: { ...item.value, note } }
  }
}
