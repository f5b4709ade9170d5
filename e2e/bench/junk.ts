import { LivePoll } from '../../src/polls/sync/live-poll.ts'
import { bytesOn, flood, lastingDisk } from '../../src/polls/testing/flood.ts'
import { makeBallot } from '../../src/polls/testing/signed.ts'
import { startClient, until } from '../../src/waku/testing/client.ts'
import { startNetwork } from '../support/network.ts'
import { deployToken, publishBallots, publishPoll } from '../support/polls.ts'

const junkBallots = 1_000_000
/** The ballots that may wait for the chain, and as many more as arrive between two siftings. */
const mostEntries = 50_000

/** Hands the page's own poll code a million unsigned ballots, and watches what it holds in memory and on its disk. */
export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2'] })
  const disk = lastingDisk()
  const client = startClient(net.config, disk)
  const [voter] = net.accounts
  const token = await deployToken(net, [voter], 5n)
  const link = await publishPoll(net, voter, { token: token.at, weighted: true })
  await publishBallots(net, link, [makeBallot(link, voter, { amount: 5n })])
  const live = new LivePoll(client, link, disk, () => {})
  try {
    let [peakEntries, peakBytes] = [0, 0]
    await flood(live, junkBallots, async () => {
      peakEntries = Math.max(peakEntries, live.channel.entries.size)
      peakBytes = Math.max(peakBytes, await bytesOn(disk))
    })
    await until(
      async () => live.result.doubts.length === 0 && live.channel.entries.size < 1000 && (await bytesOn(disk)) < 1e6,
    )
    if (live.result.turnout !== 5n) throw new Error('The junk has changed the result.')
    if (peakEntries > mostEntries) throw new Error(`The poll held ${peakEntries} entries at once.`)
    return {
      junkPeakEntries: peakEntries,
      junkPeakDiskMb: peakBytes / 1e6,
      junkKeptEntries: live.channel.entries.size,
      junkKeptDiskKb: (await bytesOn(disk)) / 1000,
    }
  } finally {
    live.stop()
    await client.stop()
    await net.close()
  }
}
