import { startNetwork } from '../support/network.ts'
import { inEmptyProfile, median, openPoll } from './browser.ts'
import { archivePoll, giveTokens, makeVoters, type CrowdPoll } from './crowd.ts'

async function coldMs(poll: CrowdPoll): Promise<number> {
  const times: number[] = []
  for (let turn = 0; turn < 3; turn++)
    times.push((await inEmptyProfile((context) => openPoll(context, poll))).completeMs)
  return median(times)
}

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const voters = makeVoters(10_000)
    const token = await giveTokens(net, voters)
    const single = await archivePoll(net, token, voters)
    const packed = await archivePoll(net, token, voters, { packed: true })
    const coldOpenPackedMs = await coldMs(packed)
    for (const service of ['waku1', 'waku2', 'rpc1', 'rpc2']) await net.command(`fault ${service} latency 100`)
    return { coldOpenPackedMs, coldOpenSlowMs: await coldMs(single), coldOpenSlowPackedMs: await coldMs(packed) }
  } finally {
    await net.close()
  }
}
