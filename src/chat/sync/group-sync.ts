import { chunked } from '../../async/chunk.ts'
import { packBySize } from '../../waku/channel/pack.ts'
import type { RosterChange } from '../protocol/change.ts'
import { maxRefs, type Kind, type Note, type NoteBody } from '../protocol/note.ts'
import { changeSize, withNoteId } from '../protocol/wire.ts'
import { dispatchEvent, type Dispatch } from '../rules/events.ts'
import { deliveryOf, type Unacknowledged } from '../rules/group-delivery.ts'
import { hostPatienceMs } from '../rules/join-relay.ts'
import { isOverdue } from '../rules/resend.ts'
import { withAncestors } from '../rules/roster.ts'
import type { Context } from './context.ts'
import { GroupRequests, patienceMs, type Request } from './group-requests.ts'
import { noteWeight, post, sendContext, weightOf } from './post.ts'
import type { SenderContext } from './sender.ts'

/** All that is due to one device. */
interface DuePacket {
  account: string
  device: string
  items: Unacknowledged[]
  receipts: string[]
  /** Ours to them, and theirs to us. */
  requests: Request[]
  asked: Note[]
  /** The ids of the joins that we have yet to pass on to it, now or after a rest. */
  unrelayed: string[]
}

/** What must travel in one packet. */
type Part = { notes: Note[]; change?: undefined } | { notes?: undefined; change: RosterChange }

const partWeight = ({ notes, change }: Part): number =>
  change ? weightOf(changeSize(change)) : notes.reduce((sum, note) => sum + noteWeight(note), 0)

/** A note that runs a group. Announcements and receipts name our latest roster changes, so that a reader can miss them. */
export function controlNote(
  { chatState, client }: Context,
  group: string,
  kind: Kind,
  fields: Partial<NoteBody> = {},
): Note {
  const hasHeads = kind === 'stream' || (kind === 'sync' && !!fields.refs)
  const heads = hasHeads ? chatState.roster(group)?.heads.slice(0, maxRefs) : undefined
  const clock = Math.floor(client.clock.now())
  return withNoteId({
    sender: chatState.account,
    recipient: '',
    group,
    clock,
    kind,
    text: '',
    refs: [],
    heads,
    ...fields,
  })
}

/** Sends each device in a group, under its daily key: roster changes, sender keys, receipts, requests and answers. */
export class GroupSync {
  readonly #context: SenderContext
  readonly #requests: GroupRequests
  /** By `group/device`. */
  readonly #lastAnswered = new Map<string, number>()
  readonly #lastRelayed = new Map<string, Pick<Dispatch, 'time' | 'letters'>>()
  /** The dispatches of one note or change, by device. */
  readonly #pastByDevice = new WeakMap<Dispatch[], Map<string, Dispatch[]>>()

  constructor(context: SenderContext) {
    this.#context = context
    this.#requests = new GroupRequests(context)
  }

  hasWork(group: string): boolean {
    return this.#due(group).length > 0
  }

  async send(group: string): Promise<void> {
    const { client, inboxes, persistence } = this.#context
    const due = this.#due(group)
    // A receipt stops the sender's repeats, so there is none for what could still be lost.
    const isSaved = due.every(({ receipts }) => receipts.length === 0) || (await inboxes.save())
    const dispatches = new Map<string, Dispatch>()
    for (const packet of due) {
      const { device, items, receipts, asked } = packet
      const owed = inboxes.intake.groups.owed.get(`${group}/${device}`)
      for (const id of receipts) owed?.receipts.delete(id)
      for (const { stream } of asked) owed?.requests.delete(stream ?? '')
      if (asked.length > 0) this.#lastAnswered.set(`${group}/${device}`, client.clock.now())

      const letters = await this.#post(group, isSaved ? packet : { ...packet, receipts: [] })
      if (items.length === 0) continue
      if (items.some(({ isRelayed }) => isRelayed))
        this.#lastRelayed.set(`${group}/${device}`, { time: client.clock.now(), letters })
      const notes = items.map(({ id }) => id)
      const dispatch = dispatches.get(notes.join()) ?? { notes, keys: [], letters: [], time: client.clock.now() }
      dispatch.keys.push(device)
      dispatch.letters.push(...letters)
      dispatches.set(notes.join(), dispatch)
    }
    for (const request of new Set(due.flatMap(({ requests }) => requests))) this.#requests.noteMade(group, request)
    await persistence.write([...dispatches.values()].map(dispatchEvent))
  }

  #due(group: string): DuePacket[] {
    const { chatState, inboxes, keys } = this.#context
    const delivery = deliveryOf(chatState, group)
    const wanted = this.#requests.due(group)
    const requests = wanted.length > 0 && inboxes.ensureFresh(group) ? wanted : []
    const here = chatState.signingKey()?.key
    const due = [...delivery.roster.people.keys()].flatMap((account) => {
      const devices = chatState.keyring.dailyKeys(account).map(({ device }) => device)
      const theirs = requests.filter((request) => request.account === account)
      if (devices.length === 0) {
        const items = this.#open(group, account, '')
        if (theirs.length > 0 || items.some(({ rounds }) => rounds === Infinity)) keys.lookAgain(account)
        else if (items.length > 0) keys.lookOnce(account)
      }
      if (devices.every((device) => device === here))
        for (const request of theirs) this.#requests.noteMade(group, request)
      return devices.filter((device) => device !== here).map((device) => this.#dueTo(group, account, device, theirs))
    })
    // A receipt tells a guest that their join is in our hands, so it follows the packets that pass the join on.
    const unrelayed = new Set(due.flatMap((packet) => packet.unrelayed))
    for (const packet of due) packet.receipts = packet.receipts.filter((id) => !unrelayed.has(id))
    // A receipt holds only ids. Anything else waits until a removal or a revocation would be known.
    return due.filter(({ account, items, receipts, requests, asked }) => {
      if (items.length + requests.length + asked.length === 0) return receipts.length > 0
      return [keys.ensureFresh(account), inboxes.ensureFresh()].every(Boolean)
    })
  }

  #dueTo(group: string, account: string, device: string, requests: Request[]): DuePacket {
    const { chatState, client, inboxes } = this.#context
    const delivery = deliveryOf(chatState, group)
    const owed = inboxes.intake.groups.owed.get(`${group}/${device}`)
    const receipts = [...(owed?.receipts ?? [])].filter((id) => !inboxes.isArriving(id))
    if (chatState.membership(group)?.status === 'removed')
      return { account, device, items: [], receipts, requests: [], asked: [], unrelayed: [] }

    const rested =
      client.clock.now() - (this.#lastAnswered.get(`${group}/${device}`) ?? 0) >= patienceMs(client.retention)
    const isMember = delivery.roster.people.get(account)?.status === 'member'
    const asked = rested && isMember ? [...(owed?.requests.values() ?? [])] : []
    const open = this.#open(group, account, device)
    const untried = open.filter(({ id }) => this.#past(id, device).length === 0)
    const unrelayed = untried.filter(({ isRelayed }) => isRelayed).map(({ id }) => id)
    const mayWait = unrelayed.length === untried.length && this.#isGathering(group, device)
    const isLate = ({ id }: Unacknowledged): boolean => {
      const past = this.#past(id, device)
      return past.length > 0 && isOverdue(past, sendContext(client))
    }
    // When one is due again all go, so that a silent device costs one packet a round.
    const items = asked.length > 0 || open.some(isLate) ? open : mayWait ? [] : untried
    return { account, device, items, receipts, requests, asked, unrelayed }
  }

  /**
   * What a device lacks, unless it has been sent often enough or a host still has time to pass it on. A removal has
   * not been sent often enough while its subject goes on writing.
   */
  #open(group: string, account: string, device: string): Unacknowledged[] {
    const { chatState, client, inboxes } = this.#context
    const longAgo = client.clock.now() - hostPatienceMs(client.retention)
    const lastHeard = inboxes.intake.groups.sentWhileRemoved.get(`${group}/${device}`) ?? 0
    return deliveryOf(chatState, group)
      .unacknowledged(account, device)
      .filter(({ id, rounds, waitingSince = 0 }) => {
        const past = this.#past(id, device)
        return waitingSince <= longAgo && (past.length < rounds || past.every(({ time }) => time < lastHeard))
      })
  }

  /** Joins that come soon after others were passed on, or while those are in the outbox, share the next packet. */
  #isGathering(group: string, device: string): boolean {
    const last = this.#lastRelayed.get(`${group}/${device}`)
    const { now, retention, underWay } = sendContext(this.#context.client)
    return !!last && (now - last.time < patienceMs(retention) || last.letters.some(underWay))
  }

  #past(id: string, device: string): Dispatch[] {
    const all = this.#context.chatState.dispatches.get(id)
    if (!all) return []
    const byDevice = this.#pastByDevice.get(all) ?? new Map<string, Dispatch[]>()
    if (!byDevice.has(device)) {
      const past = all.filter(({ keys }) => keys.includes(device))
      this.#pastByDevice.set(all, byDevice.set(device, past))
    }
    return byDevice.get(device)!
  }

  /** The changes that are due, with as much of the history as the device may need to place them. */
  #changesFor(group: string, { account, device, items, asked }: DuePacket): RosterChange[] {
    const delivery = deliveryOf(this.#context.chatState, group)
    const { history, people } = delivery.roster
    const changes = items.flatMap((item) => ('change' in item ? [item.change] : []))
    if (people.get(account)?.status !== 'member' && account !== this.#context.chatState.account) {
      const aboutThem = changes.filter(({ subjects }) => subjects.includes(account)).map(({ id }) => id)
      return [...new Set([...withAncestors(history, aboutThem), ...changes])]
    }
    if (asked.some(({ refs }) => refs.length > 0)) return history
    // Many join at about the same time, and the other joins are on their way, so a first one goes without them.
    const needsAncestors = changes.some(({ id, action }) => action !== 'join' || this.#past(id, device).length > 0)
    const mayBeNew = items.length > 0 && !delivery.hasHeardFrom(device)
    return needsAncestors || mayBeNew ? delivery.historyUnknownTo(device) : changes
  }

  async #post(group: string, packet: DuePacket): Promise<string[]> {
    const context = this.#context
    const { chatState, deviceKeys } = context
    const { account, device, items, receipts, requests, asked } = packet
    const answers = asked.flatMap(({ stream, numbers = [] }) => {
      if (!stream || !chatState.streams.get(stream)?.accounts.includes(account)) return []
      return [...new Set(numbers)].map((number) => deliveryOf(chatState, group).batch(stream, number))
    })
    // Naming the joins that we pass on tells a guest which members we will take theirs to.
    const held = [...new Set([...receipts, ...items.filter(({ isRelayed }) => isRelayed).map(({ id }) => id)])]
    const singles = [
      ...items.flatMap((item) => ('note' in item ? [item.note] : [])),
      ...chunked(held, maxRefs).map((refs) => controlNote(context, group, 'sync', { refs })),
      ...requests.map(({ fields }) => controlNote(context, group, 'request', fields)),
    ]
    const parts: Part[] = [
      ...this.#changesFor(group, packet).map((change) => ({ change })),
      ...[...singles.map((note) => [note]), ...answers].filter(({ length }) => length > 0).map((notes) => ({ notes })),
    ]

    const ownKey = deviceKeys.record.senderKeys.find(({ writesTo }) => writesTo === group)
    const isInAudience = !!ownKey && !!chatState.streams.get(ownKey.stream)?.devices.includes(device)
    const outboxIds: string[] = []
    for (const some of packBySize(parts, partWeight)) {
      const notes = some.flatMap((part) => part.notes ?? [])
      const announcesKey =
        isInAudience && notes.some(({ kind, stream }) => kind === 'stream' && stream === ownKey.stream)
      const contents = {
        // A packet names its sender and its group through its notes, so it needs one.
        notes: notes.length > 0 ? notes : [controlNote(context, group, 'sync')],
        changes: some.flatMap((part) => part.change ?? []),
        senderKey: announcesKey ? ownKey.secret : undefined,
      }
      outboxIds.push(...(await post(context, account, [device], contents)))
    }
    return outboxIds
  }
}
