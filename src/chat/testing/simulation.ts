import { randomUUID } from 'node:crypto'
import { memoryDisk } from '../../storage/disk.ts'
import { Channel } from '../../waku/channel/channel.ts'
import { ChatSession } from '../sync/session.ts'
import { app, person } from './people.ts'

export const minute = 60_000
export const day = 86_400_000

/** In memory, and taken for a disk that lasts. */
export function lastingDisk() {
  const disk = memoryDisk()
  return { ...disk, inMemory: false, put: async (key, value) => (await disk.put(key, value)) || true }
}

/**
 * A Store with a clock that tests move, and that can lose, repeat and reorder what it hands each reader. The sessions,
 * their channels, their disks and all encryption are real.
 */
export class Simulation {
  now = Date.now()
  retention = 2 * day
  /** Every envelope that was ever published. */
  traffic = []
  /** The chances that a packet is lost, repeated or late for one reader. */
  faults = { lose: 0, repeat: 0, delay: 0 }
  /** What is published on a topic to which it says no is lost for every reader. */
  passes: (topic: string) => boolean = () => true
  browsers = []
  #random
  #receiving = new Set()

  constructor(random = () => 0.5) {
    this.#random = random
  }

  publish(topic, payload) {
    const envelope = { hash: randomUUID(), topic, payload, timestamp: this.now }
    this.traffic.push({ ...envelope, lost: !this.passes(topic) })
  }

  /** A browser of `who`, with chat turned on unless `turnOn` is false. */
  async start(who = person(), disk = lastingDisk(), turnOn = true) {
    const readers = new Map()
    const client = this.#client(readers)
    const browser = {
      who,
      disk,
      readers,
      account: who.account,
      session: undefined,
      online: false,
      texts: (id) => browser.session.chatState.conversation(id.account ?? id).messages.map(({ text }) => text),
      async open() {
        browser.session = await ChatSession.load({ client, disk, account: who.account })
        browser.online = true
      },
      async close() {
        browser.online = false
        const channels = [...readers.keys()]
        await browser.session.stop()
        await Promise.all(channels.map((channel) => channel.saveProgress()))
      },
    }
    await browser.open()
    if (turnOn && browser.session.state !== 'on') await browser.session.turnOn(who)
    this.browsers.push(browser)
    return browser
  }

  /** Each open browser reads what is new, and does one round of its work. */
  async step() {
    this.now += 100
    for (const { readers, session } of this.browsers.filter(({ online }) => online)) {
      for (const [channel, reader] of [...readers]) await this.#read(channel, reader)
      await session.upkeep.round()
      await Promise.all(this.#receiving)
    }
  }

  /** Steps until nobody has anything more to send. */
  async settle() {
    for (let quiet = 0, steps = 0; quiet < 3; steps++) {
      if (steps > 200) throw new Error('The browsers never stop sending.')
      const before = this.traffic.length
      await this.step()
      quiet = this.traffic.length === before ? quiet + 1 : 0
    }
  }

  /** Moves the clock by each of these in turn, and lets the browsers catch up. */
  async wait(...spans) {
    for (const ms of spans) {
      this.now += ms
      await this.settle()
    }
  }

  async stop() {
    await Promise.all(this.browsers.filter(({ online }) => online).map((browser) => browser.close()))
  }

  async #read(channel, reader) {
    await channel.loaded
    const from = Math.max(this.now - this.retention, reader.from ?? (reader.from = channel.progress.marks.store ?? 0))
    const isNew = ({ topic, timestamp, lost }) => topic === channel.spec.topic && timestamp >= from && !lost
    const due = [...this.traffic.slice(reader.position).filter(isNew), ...reader.late.splice(0)]
    reader.position = this.traffic.length
    // Keys are published again by a loop that runs on real time, so they are spared.
    const happens = (chance) => !channel.spec.topic.includes('/keys-') && chance > 0 && this.#random() < chance
    const envelopes = due.filter((envelope) => {
      if (happens(this.faults.repeat)) reader.late.push({ ...envelope, hash: randomUUID() })
      if (!happens(this.faults.delay)) return !happens(this.faults.lose)
      reader.late.push(envelope)
      return false
    })
    await channel.receive(envelopes, 'store', 'store')
    channel.progress.marks.store = channel.progress.completeTo = this.now
    channel.report({ state: 'current', completeTo: this.now })
  }

  #client(readers) {
    const items = new Map()
    return {
      options: { appName: app },
      retention: this.retention,
      oldestStored: async () => undefined,
      clock: { verified: true, now: () => this.now, settled: async () => {} },
      outbox: {
        items,
        send: async ({ id, topic, payload }) => {
          items.set(id, { id, state: 'stored' })
          this.publish(topic, payload)
        },
      },
      open: (spec) => {
        const channel = new Channel(spec, spec.disk)
        const receive = channel.receive.bind(channel)
        channel.receive = (...args) => {
          const done = receive(...args).finally(() => this.#receiving.delete(done))
          this.#receiving.add(done)
          return done
        }
        readers.set(channel, { position: 0, late: [] })
        return channel
      },
      close: (channel) => readers.delete(channel),
      refresh() {},
    }
  }
}
