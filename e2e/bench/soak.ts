import { createHash } from 'node:crypto'
import { person, startChat } from '../../src/chat/testing/people.ts'
import type { Ballot } from '../../src/polls/protocol/ballot.ts'
import type { PollLink } from '../../src/polls/protocol/link.ts'
import { makeBallot, seededWallet } from '../../src/polls/testing/signed.ts'
import { verifyBallots } from '../../src/polls/protocol/verify.ts'
import { LivePoll } from '../../src/polls/sync/live-poll.ts'
import { memoryDisk, type Disk } from '../../src/storage/disk.ts'
import { startClient, until } from '../../src/waku/testing/client.ts'
import { chunked } from '../../src/async/chunk.ts'
import { sleep } from '../../src/async/loop.ts'
import { startNetwork, type Network } from '../support/network.ts'
import { deployToken, publishPoll } from '../support/polls.ts'

const seed = 'soak 1'
const counts = { clients: 5, ballots: 2000, chats: 500, faults: 50 }
/** Since the start: when the faults should be over, when the last may begin, and when whatever has not arrived is lost. */
const [faultsEnd, lastFault, giveUp] = [235_000, 260_000, 290_000]

const wakuFaults = [
  'mute on',
  'discard on',
  'refuse on',
  'drop-subscriptions on',
  'rate-limit 5',
  'partition on',
  'fail-pages on',
  'latency 500',
  'stall on',
]
const rpcFaults = ['wrong-chain on', 'pruned on', 'rate-limit 2', 'ignore-block-tag on']
/** The faults are this list, repeated and shuffled, so that every kind occurs. `*` is one Waku node or both. */
const menu = [
  ...Array(3).fill('fault * unreachable on'),
  ...wakuFaults.map((fault) => `fault * ${fault}`),
  'close a tab',
  'break the RPCs',
  'service * off',
]

/** Whole numbers below a bound, the same in every run. */
function dice(name: string) {
  let count = 0
  return (bound: number) => createHash('sha256').update(`${seed} ${name} ${count++}`).digest().readUInt32BE() % bound
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)
const median = (times: number[]) => Math.round(times.toSorted((a, b) => a - b)[times.length >> 1])

/** The page's own client, poll and chat code. Its disk outlives it, as a browser's does. */
async function openTab(net: Network, poll: PollLink, who: ReturnType<typeof person>, disk: Disk) {
  const client = startClient(net.config, disk)
  const watch = new LivePoll(client, poll, disk, () => {})
  const chat = await startChat(client, who, disk)
  const close = () => (watch.stop(), chat.stop().then(() => client.stop()))
  return { watch, chat, close, reopen: () => openTab(net, poll, who, disk) }
}

function lastingDisk(): Disk {
  const disk = memoryDisk()
  return { ...disk, put: (key, value) => disk.put(key, structuredClone(value)).then(() => true) }
}

/**
 * Five clients send ballots and chat messages at a steady rate, each as a message of its own, while faults follow
 * one another. As each fault ends, one more ballot is sent, and timed until every client has it. The next fault
 * does not wait for that beyond its own turn, so a slow recovery also pays for the faults that follow.
 */
export async function run(): Promise<Record<string, number>> {
  const started = performance.now()
  const elapsed = () => performance.now() - started
  const net = await startNetwork({ only: ['rpc1', 'rpc2', 'waku1', 'waku2'] })
  const tabs: Awaited<ReturnType<typeof openTab>>[] = []
  try {
    const voters = upTo(counts.ballots).map(seededWallet)
    const [first, ...rest] = chunked(voters, 500)
    const token = await deployToken(net, first, 1n)
    for (const batch of rest)
      await (
        await token.mintMany(
          batch.map(({ address }) => address),
          1n,
        )
      ).wait()
    const poll = await publishPoll(net, voters[0], { token: token.at, weighted: true })
    await net.client().stop()
    const ballots = voters.map((voter, index) => makeBallot(poll, voter, { choice: [index % 3], amount: 1n }))
    const markers = ballots.slice(0, counts.faults)
    const proofs = await verifyBallots(poll, markers)
    const people = upTo(counts.clients).map((index) => person(seededWallet(`chat ${index}`)))
    tabs.push(...(await Promise.all(people.map((who) => openTab(net, poll, who, lastingDisk())))))
    for (const { chat } of tabs)
      for (const { account } of people) if (account !== chat.account) await chat.accept(account)

    // A tab does one thing at a time, so that nothing is typed into one that is closed.
    const turns = tabs.map(() => Promise.resolve<unknown>(undefined))
    const inTab = (index: number, work: () => Promise<unknown>) => (turns[index] = turns[index].then(work))
    const cast = (index: number, ballot: Ballot) =>
      inTab(index, () => tabs[index].watch.send({ id: ballot.voter, label: 'Ballot' }, { ballots: [ballot] }))

    const traffic = dice('traffic')
    const chats = upTo(counts.chats).map((index) => {
      const from = traffic(counts.clients)
      return { from, to: (from + 1 + traffic(counts.clients - 1)) % counts.clients, text: `Message ${index}` }
    })
    async function spread<T>(items: T[], send: (item: T) => unknown) {
      const from = elapsed()
      for (const [index, item] of items.entries()) {
        const wait = from + ((faultsEnd - from) * index) / items.length - elapsed()
        if (wait > 0) await sleep(wait)
        send(item)
      }
    }
    const sending = Promise.all([
      spread(ballots.slice(counts.faults), (ballot) => cast(traffic(counts.clients), ballot)),
      spread(chats, ({ from, to, text }) => inTab(from, () => tabs[from].chat.send(people[to].account, text))),
    ])

    const roll = dice('faults')
    const deck = upTo(counts.faults).map((index) => menu[index % menu.length])
    /** Starts a fault, and gives the steps that end it. */
    async function begin(kind: string, both: boolean): Promise<(() => Promise<unknown>)[]> {
      if (kind === 'close a tab') {
        const [index, ended] = [roll(counts.clients), Promise.withResolvers<void>()]
        await inTab(index, () => tabs[index].close())
        const reopened = inTab(index, () => ended.promise.then(async () => (tabs[index] = await tabs[index].reopen())))
        return [async () => ended.resolve(), () => reopened]
      }
      const lines =
        kind === 'break the RPCs'
          ? ['rpc1', 'rpc2'].map((rpc) => `fault ${rpc} ${rpcFaults[roll(rpcFaults.length)]}`)
          : (both ? [1, 2] : [1 + roll(2)]).map((node) => kind.replace('*', `waku${node}`))
      for (const line of lines) await net.command(line)
      if (!kind.startsWith('service')) return [() => net.command('fault clear')]
      return lines.map((line) => () => net.command(line.replace(/off$/, 'on')))
    }

    const recoveries: Promise<{ ms: number; outage: boolean }>[] = []
    for (const [index, marker] of markers.entries()) {
      // On a machine too busy for all the faults, the run ends on time and reports fewer.
      if (elapsed() > lastFault) break
      const turnEnds = elapsed() + (faultsEnd - elapsed()) / (counts.faults - recoveries.length)
      const [kind, both, length, sender] = [
        deck.splice(roll(deck.length), 1)[0],
        roll(3) > 0,
        1000 + roll(1500),
        roll(counts.clients),
      ]
      const [end, ...finish] = await begin(kind, both)
      // A client takes 8 s to give up on a silent node.
      await sleep(kind.includes('stall') ? 8000 + length : length)
      await end()
      const ended = elapsed()
      void cast(sender, marker)
      const arrived = until(
        () =>
          elapsed() > giveUp ||
          tabs.slice(0, counts.clients).every((tab) => tab.watch.channel.entries.has(proofs[index]!.id)),
        '',
        Infinity,
      )
      recoveries.push(arrived.then(() => ({ ms: elapsed() - ended, outage: both && /service|unreachable/.test(kind) })))
      for (const step of finish) await step()
      await Promise.race([arrived, sleep(Math.max(0, turnEnds - elapsed()))])
    }
    for (const unsent of markers.slice(recoveries.length)) void cast(0, unsent)
    await sending
    await Promise.all(turns)

    // A sixth client, which was never there, must find every ballot in Store.
    tabs.push(await openTab(net, poll, person(seededWallet('latecomer')), lastingDisk()))
    /** For each message, how many times each client that should have it shows it. */
    function shown(): number[][] {
      const lists = tabs.map(({ watch }) => {
        const { counted, excluded } = watch.result
        return Map.groupBy(
          [...counted, ...excluded.filter(({ why }) => why === 'replaced')],
          ({ entry }) => entry.value.voter,
        )
      })
      const times = (at: number, peer: number, text: string) =>
        tabs[at].chat.texts(people[peer]).filter((one) => one === text).length
      return [
        ...ballots.map(({ voter }) => lists.map((list) => list.get(voter)?.length ?? 0)),
        ...chats.map(({ from, to, text }) => [times(from, to, text), times(to, from, text)]),
      ]
    }
    const lost = () => shown().filter((copies) => copies.includes(0)).length
    while (elapsed() < giveUp && lost() > 0) await sleep(500)

    const times = await Promise.all(recoveries)
    const outages = times.filter(({ outage }) => outage)
    return {
      soakFaults: times.length,
      soakLost: lost(),
      soakDuplicated: shown().filter((copies) => copies.some((count) => count > 1)).length,
      soakRecoverMedianMs: median(times.map(({ ms }) => ms)),
      soakRecoverWorstMs: Math.round(Math.max(...times.map(({ ms }) => ms))),
      soakOutages: outages.length,
      soakOutageRecoverMedianMs: median(outages.map(({ ms }) => ms)),
      soakSeconds: Math.round(elapsed() / 1000),
    }
  } finally {
    await Promise.allSettled(tabs.map(({ close }) => close()))
    await net.close()
  }
}
