import { startNetwork } from '../support/network.ts'
import { archivePoll, giveTokens, makeVoters } from './crowd.ts'
import { coldOpenMs } from './open-poll.ts'

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const voters = makeVoters(10_000)
    const token = await giveTokens(net, voters)
    const single = await archivePoll(net, token, voters)
    const packed = await archivePoll(net, token, voters, { packed: true })
    const coldOpenPackedMs = await coldOpenMs(packed)
    for (const service of ['waku1', 'waku2', 'rpc1', 'rpc2']) await net.command(`fault ${service} latency 100`)
    return {
      coldOpenPackedMs,
      coldOpenSlowMs: await coldOpenMs(single),
      coldOpenSlowPackedMs: await coldOpenMs(packed),
    }
  } finally {
    await net.close()
  }
}
