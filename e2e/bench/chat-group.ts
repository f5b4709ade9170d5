import { sleep } from '../../src/async/loop.ts'
import { deliveryOf } from '../../src/chat/rules/group-delivery.ts'
import { resendPause } from '../../src/chat/rules/resend.ts'
import { membersOf } from '../../src/chat/rules/roster.ts'
import { startChat } from '../../src/chat/testing/people.ts'
import { startDevnet } from '../../src/devnet/index.ts'
import { isPending } from '../../src/waku/outbox/outbox.ts'
import { startClient } from '../../src/waku/testing/client.ts'

/** A light node paces its requests as one browser should, so every writer has their own, shared with four readers. */
const counts = { members: 50, writers: 10, texts: 200 }
const patienceMs = 600_000

/** Asks seldom, because a question about the whole group looks at every pair of members. */
async function wait(condition: () => unknown, what: string): Promise<void> {
  const deadline = performance.now() + patienceMs
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`)
    await sleep(100)
  }
}

/**
 * Counts every Light Push request of every member while a group forms and talks, over the real SDK and the local
 * nodes. All have read a writer's text before that writer's next, so no two texts share a packet.
 */
async function measureGroup(): Promise<Record<string, number>> {
  const net = await startDevnet({ only: ['waku1', 'waku2'] })
  const clients = Array.from({ length: counts.writers }, () => startClient(net.config))
  const members = []
  try {
    await wait(() => clients.every(({ clock }) => clock.verified), 'the network’s time')
    let pushes = 0
    for (const { node } of clients) {
      const push = node.push.bind(node)
      node.push = (...request) => {
        pushes++
        return push(...request)
      }
    }
    const isSent = () => clients.every(({ outbox }) => ![...outbox.items.values()].some(isPending))
    while (members.length < counts.members) members.push(await startChat(clients[members.length % clients.length]))
    await wait(isSent, 'the members’ keys to be published')
    const devices = members.map(({ account, chatState }) => ({ account, key: chatState.signingKey().key }))
    const beforeForming = pushes

    const [founder, ...invited] = members
    const group = await founder.groups.create(
      'Benchmark',
      invited.map(({ account }) => account),
    )
    await wait(() => invited.every(({ chatState }) => chatState.membership(group)), 'the invitations')
    await Promise.all(invited.map(({ groups }) => groups.join(group)))
    const isSettled = ({ chatState, account: own }) => {
      const delivery = deliveryOf(chatState, group)
      return (
        membersOf(delivery.roster).length === counts.members &&
        devices.every(({ account, key }) => account === own || delivery.unacknowledged(account, key).length === 0)
      )
    }
    const isQuiet = () => isSent() && members.every(isSettled)
    await wait(isQuiet, 'the roster to settle')
    const formed = pushes

    const written: string[] = []
    async function say(writer, texts: number) {
      for (let index = 0; index < texts; index++) {
        const text = `Text ${written.length + 1}`
        written.push(text)
        const id = await writer.send(group, text)
        await wait(() => members.every(({ chatState }) => chatState.conversation(group).byId.has(id)), text)
        await Promise.all(members.map((member) => member.markRead(group)))
      }
    }
    const writers = members.slice(0, counts.writers)
    await Promise.all(writers.map((writer) => say(writer, 1)))
    await wait(isQuiet, 'the keys to be handed out')
    const handedOut = pushes

    await Promise.all(writers.map((writer) => say(writer, counts.texts / counts.writers)))
    // Whatever would be sent again has then had its time.
    await sleep(resendPause(1, clients[0].retention) + 5000)
    await wait(isQuiet, 'the last receipts')

    const expected = written.toSorted().join()
    const short = members.filter((member) => member.texts({ account: group }).toSorted().join() !== expected)
    if (short.length > 0) throw new Error(`${short.length} members do not have exactly the texts that were written.`)
    return {
      groupPushesPerText: (pushes - handedOut) / counts.texts,
      groupPushesPerSenderKey: (handedOut - formed) / counts.writers,
      groupPushesPerJoin: (formed - beforeForming) / invited.length,
    }
  } finally {
    await Promise.all(members.map((member) => member.stop()))
    await Promise.all(clients.map((client) => client.stop()))
    await net.stop()
  }
}

console.log(JSON.stringify(await measureGroup()))
process.exit()
