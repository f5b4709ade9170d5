import { sleep } from '../../src/async/loop.ts'
import { deliveryOf } from '../../src/chat/rules/group-delivery.ts'
import { resendPause } from '../../src/chat/rules/resend.ts'
import { membersOf } from '../../src/chat/rules/roster.ts'
import { startChat } from '../../src/chat/testing/people.ts'
import { startDevnet } from '../../src/devnet/index.ts'
import { isPending } from '../../src/waku/outbox/outbox.ts'
import { startClient, until } from '../../src/waku/testing/client.ts'

const counts = { members: 50, writers: 10, texts: 200 }
const patienceMs = 1_800_000

/**
 * Counts Light Push requests while a group talks, over the real SDK and the local nodes. The members share one light
 * node, so every request of every member passes the counter. Each text is read by all before the next is written, so
 * no two share a packet.
 */
export async function measureGroup(): Promise<Record<string, number>> {
  const net = await startDevnet({ only: ['waku1', 'waku2'] })
  const client = startClient(net.config)
  const members = []
  const wait = (condition: () => unknown, what: string) => until(condition, what, patienceMs)
  try {
    await wait(() => client.clock.verified, 'the network’s time')
    let pushes = 0
    const { node } = client
    const push = node.push.bind(node)
    node.push = (...request) => {
      pushes++
      return push(...request)
    }

    while (members.length < counts.members) members.push(await startChat(client))
    const [founder, ...invited] = members
    const group = await founder.groups.create(
      'Benchmark',
      invited.map(({ account }) => account),
    )
    await wait(() => invited.every(({ chatState }) => chatState.membership(group)), 'the invitations')
    await Promise.all(invited.map(({ groups }) => groups.join(group)))
    const isSettled = ({ chatState, account: own }) =>
      membersOf(chatState.roster(group)).length === counts.members &&
      members.every((other) => {
        const { key } = other.chatState.signingKey()
        return other.account === own || deliveryOf(chatState, group).unacknowledged(other.account, key).length === 0
      })
    const isQuiet = () => ![...client.outbox.items.values()].some(isPending) && members.every(isSettled)
    await wait(isQuiet, 'the roster to settle')
    const formed = pushes

    let written = 0
    async function say(writer) {
      const id = await writer.send(group, `Text ${++written}`)
      await wait(() => members.every(({ chatState }) => chatState.conversation(group).byId.has(id)), `text ${written}`)
      await Promise.all(members.map((member) => member.markRead(group)))
    }
    const writers = members.slice(0, counts.writers)
    for (const writer of writers) await say(writer)
    await wait(isQuiet, 'the keys to be handed out')
    const handedOut = pushes

    for (let index = 0; index < counts.texts; index++) await say(writers[index % writers.length])
    // Whatever would be sent again has then had its time.
    await sleep(resendPause(1, client.retention) + 5000)
    await wait(isQuiet, 'the last receipts')
    return {
      groupPushesPerText: (pushes - handedOut) / counts.texts,
      groupPushesPerSenderKey: (handedOut - formed) / counts.writers,
      groupPushesPerJoin: formed / counts.members,
    }
  } finally {
    await Promise.all(members.map((member) => member.stop()))
    await client.stop()
    await net.stop()
  }
}

if (import.meta.main) console.log(await measureGroup())
