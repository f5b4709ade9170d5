import type { Disk } from '../../storage/disk.ts'
import { inOneTab } from '../../storage/tab-lock.ts'
import type { Vault } from '../../storage/vault.ts'
import type { DailyKey } from '../keys/daily-key.ts'
import { inboxName } from '../protocol/topic.ts'
import type { ChatState } from '../rules/chat-state.ts'
import { copiedKeysName } from './copied-keys.ts'

export interface DailySecret {
  secret: string
  daily: DailyKey
  /** When a Store node first had its announcement. */
  storedAt?: number
}

export interface SenderKey {
  stream: string
  secret: string
  /** Set on a key that this browser encrypts with: the group that it is for. */
  writesTo?: string
  /** Set on any other: the account that handed it out. */
  from?: string
  expires: number
}

export interface DeviceRecord {
  /** The chat keys that this browser may sign with. */
  own: string[]
  /** Oldest first. */
  daily: DailySecret[]
  senderKeys: SenderKey[]
}

/** The secrets that must not outlast their use. They lie in one record, which is in no log and no backup. */
export class DeviceKeys {
  record: DeviceRecord = { own: [], daily: [], senderKeys: [] }
  readonly #chatState: ChatState
  readonly #disk: Disk
  readonly #folder: string
  readonly #vault: Vault
  readonly #key: string
  readonly #tabs: BroadcastChannel
  #queue: Promise<unknown> = Promise.resolve()

  constructor(chatState: ChatState, disk: Disk, folder: string, vault: Vault, changed: () => void) {
    this.#chatState = chatState
    this.#disk = disk
    this.#folder = folder
    this.#vault = vault
    this.#key = `progress/${folder}/device`
    this.#tabs = new BroadcastChannel(`${disk.name}/${this.#key}`)
    this.#tabs.onmessage = () => void this.reload().then(changed)
  }

  /** Call it once the journal has been loaded. */
  async load(): Promise<void> {
    if (this.#chatState.secrets.length === 0 || (await this.#disk.get(this.#key))) return this.reload()
    const own = await this.#findOwnKeys()
    await this.update((record) => ({ ...record, own: [...new Set([...record.own, ...own])] }))
  }

  /** Takes what other tabs have written. */
  reload(): Promise<void> {
    return this.#inOrder(() => this.#read())
  }

  /** Changes the record as it is on disk, in one tab at a time. */
  update(change: (record: DeviceRecord) => DeviceRecord): Promise<void> {
    const work = async (): Promise<void> => {
      await this.#read()
      const next = change(this.record)
      if (next === this.record) return
      await this.#disk.put(this.#key, await this.#vault.close(next))
      this.#take(next)
      try {
        this.#tabs.postMessage('changed')
      } catch {
        // The session was stopped meanwhile. Other tabs read the record before they use it.
      }
    }
    return this.#inOrder(() => inOneTab(this.#tabs.name, work))
  }

  /** Writes the record again, and resolves to whether it is now kept as well as this browser means to keep it. */
  async save(): Promise<boolean> {
    let isSaved = false
    const work = async (): Promise<void> => {
      await this.#read()
      isSaved = await this.#disk.put(this.#key, await this.#vault.close(this.record))
    }
    await this.#inOrder(() => inOneTab(this.#tabs.name, work))
    return isSaved || !!this.#disk.inMemory
  }

  senderKey(stream: string): SenderKey | undefined {
    return this.record.senderKeys.find((key) => key.stream === stream)
  }

  close(): void {
    this.#tabs.close()
  }

  #inOrder(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work)
    this.#queue = done.catch(() => {})
    return done
  }

  async #read(): Promise<void> {
    this.#take((await this.#open<DeviceRecord>(this.#key)) ?? this.record)
  }

  #take(record: DeviceRecord): void {
    this.record = record
    const keys = this.#chatState.secrets.map(({ key }) => key)
    this.#chatState.restored = new Set(keys.filter((key) => !record.own.includes(key)))
  }

  /** The first release kept no such record. A key is this browser's if no backup has had it, or if it has been used here. */
  async #findOwnKeys(): Promise<string[]> {
    const copied = (await this.#open<string[]>(copiedKeysName(this.#folder))) ?? []
    const own: string[] = []
    for (const { key, secret } of this.#chatState.secrets) {
      if (!copied.includes(key) || (await this.#disk.get(`progress/${inboxName(this.#folder, secret)}`))) own.push(key)
    }
    return own
  }

  async #open<T>(key: string): Promise<T | undefined> {
    return this.#vault.open<T>(await this.#disk.get(key)).catch(() => undefined)
  }
}
