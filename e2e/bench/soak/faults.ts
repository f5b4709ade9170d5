import { randomUUID } from 'node:crypto'
import { pollTopic } from '../../../src/polls/protocol/topic.ts'
import type { Community } from './community.ts'
import type { Dice } from './dice.ts'
import { makeJunk, pageOfNoise } from './junk.ts'
import type { Participant, Trouble } from './participants/participant.ts'
import type { Venue } from './venue.ts'

export interface Fault {
  /** Two faults that hold the same thing never overlap. Any others may. */
  holds: string[]
  begin(): Promise<Trouble>
}

export interface FaultKind {
  name: string
  /** How often it is drawn, against the other kinds. */
  weight: number
  /** Chooses where it strikes. */
  draw(roll: Dice): Fault
}

const [minute, day] = [60_000, 86_400_000]
const clockErrors = [45_000, 10 * minute, day].flatMap((ms) => [ms, -ms])

/** One time in three, a fault strikes both nodes or both RPCs. Clients ask the second RPC only if the first fails. */
const nodes = (roll: Dice) => roll.pick([['waku1'], ['waku2'], ['waku1', 'waku2']])
const rpcs = (roll: Dice) => roll.pick([['rpc1'], ['rpc1'], ['rpc1', 'rpc2']])

export function faultKinds(venue: Venue, community: Community): FaultKind[] {
  return [...networkFaults(venue), ...deviceFaults(community), junk(venue, community), reorganisation(venue)]
}

function networkFaults({ net, poll }: Venue): FaultKind[] {
  const onEach = (names: string[], line: string) =>
    Promise.all(names.map((name) => net.command(line.replace('*', name))))
  const sum = async (names: string[], count: (name: string) => Promise<number>) =>
    // A node that is off gives no answer.
    (await Promise.all(names.map((name) => count(name).catch(() => 0)))).reduce((a, b) => a + b)

  /** A fault of the local network's prompt. */
  function prompted(where: typeof nodes, kind: string, value: string | number, weight: number): FaultKind {
    async function begin(names: string[]): Promise<Trouble> {
      const hits = () => sum(names, (name) => net.faultHits(name, kind))
      const before = await hits()
      await onEach(names, `fault * ${kind} ${value}`)
      if (kind === 'fail-pages') for (const name of names) await net.inject(name, pageOfNoise(pollTopic(poll)))
      return { tookEffect: async () => (await hits()) > before, end: () => onEach(names, `fault * ${kind} off`) }
    }
    return {
      name: `${where === rpcs ? 'RPC' : 'node'} ${kind}`,
      weight,
      draw(roll) {
        const names = where(roll)
        return { holds: names.map((name) => `${name} ${kind}`), begin: () => begin(names) }
      },
    }
  }

  const stop: FaultKind = {
    name: 'node off',
    weight: 2,
    draw(roll) {
      const names = nodes(roll)
      async function begin(): Promise<Trouble> {
        const clients = await sum(names, async (name) => (await net.traffic(name)).clients)
        await onEach(names, 'service * off')
        return { tookEffect: () => clients > 0, end: () => onEach(names, 'service * on') }
      }
      return { holds: names, begin }
    },
  }
  const weights = { mute: 6, discard: 6, refuse: 6, partition: 6, 'drop-subscriptions': 6, 'fail-pages': 4 }
  const cuts = { unreachable: 5, stall: 3, 'silent-loss': 3 }
  return [
    ...Object.entries({ ...weights, ...cuts }).map(([kind, weight]) => prompted(nodes, kind, 'on', weight)),
    prompted(nodes, 'rate-limit', 5, 2),
    prompted(nodes, 'latency', 500, 4),
    prompted(nodes, 'retention', Math.round(net.config.waku.retentionSeconds / 2), 3),
    stop,
    ...['wrong-chain', 'pruned', 'ignore-block-tag', 'stall'].map((kind) => prompted(rpcs, kind, 'on', 2)),
    prompted(rpcs, 'rate-limit', 2, 2),
    prompted(rpcs, 'behind', 5, 2),
  ]
}

function deviceFaults({ members, browser, keeper }: Community): FaultKind[] {
  function on<T extends Participant>(
    devices: T[],
    [name, part, weight]: [name: string, part: 'clock' | 'storage', weight: number],
    begin: (device: T, roll: Dice) => Promise<Trouble>,
  ): FaultKind {
    return {
      name,
      weight,
      draw(roll) {
        const device = roll.pick(devices)
        return { holds: [`${device.name} ${part}`], begin: () => begin(device, roll) }
      },
    }
  }
  const sorts: [sort: string, devices: Participant[], weight: number][] = [
    ['member', members, 4],
    ['browser', [browser], 2],
    ['keeper', [keeper], 2],
  ]
  // A device whose storage is full says that it saves nothing, so it is neither killed nor closed meanwhile.
  return [
    ...sorts.flatMap(([sort, devices, weight]) => [
      on(devices, [`${sort} wrong clock`, 'clock', weight], (one, roll) => one.shiftClock(roll.pick(clockErrors))),
      on(devices, [`${sort} storage full`, 'storage', weight], (one) => one.fillStorage()),
      on(devices, [`${sort} killed in a write`, 'storage', weight], (one, roll) => one.killInWrite(roll.below(4))),
    ]),
    on(members, ['member closed', 'storage', 1], (member) => member.interrupt('SIGTERM')),
  ]
}

/** One member's outbox carries it, and it has taken effect once another member has dropped some. */
function junk(venue: Venue, community: Community): FaultKind {
  return {
    name: 'junk',
    weight: 4,
    draw(roll) {
      const [sender, reader] = roll.shuffled(community.members)
      async function begin(): Promise<Trouble> {
        const before = await reader.call<number>('dropped')
        for (const message of await makeJunk(venue, community, roll)) {
          await sender.call('publish', { ...message, id: randomUUID(), label: 'Junk' })
        }
        return { tookEffect: async () => (await reader.call<number>('dropped')) > before, end() {} }
      }
      return { holds: ['junk'], begin }
    },
  }
}

/** Replaces the blocks back to the keeper's last commit, and up to three more. It counts only if it undoes a vote. */
function reorganisation({ net, readyBlock, committedTotals }: Venue): FaultKind {
  const { provider } = net
  async function begin(deeper: number): Promise<Trouble> {
    let block = await provider.getBlock('latest')
    const head = block.number
    while (block.number > readyBlock && block.transactions.length === 0)
      block = await provider.getBlock(block.parentHash)
    const first = Math.max(readyBlock + 1, block.number - deeper)
    if (block.number <= readyBlock) return { tookEffect: () => false, end() {} }
    const votes = async () => (await committedTotals()).reduce((a, b) => a + b)
    const before = await votes()
    await net.command(`chain reorg ${head - first + 1}`)
    const undone = (await votes()) < before
    return { tookEffect: () => undone, end() {} }
  }
  return {
    name: 'reorganisation',
    weight: 3,
    draw: (roll) => ({ holds: ['chain'], begin: () => begin(roll.below(4)) }),
  }
}
