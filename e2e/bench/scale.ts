import { sleep } from '../../src/async/loop.ts'
import { startNetwork } from '../support/network.ts'
import { inEmptyProfile } from './bare-chromium.ts'
import { coldOpenMs, openPoll } from './open-poll.ts'
import { archivePoll, giveTokens, makeVoters, type Voter } from './crowd.ts'

/** Each size has a network of its own, so that the larger chain and archives do not slow the smaller poll. */
async function measure(voters: Voter[]): Promise<{ ms: number; heap: number }> {
  const net = await startNetwork()
  try {
    const poll = await archivePoll(net, await giveTokens(net, voters), voters)
    const ms = await coldOpenMs(poll)

    // In a run of its own, since looking at the heap takes time.
    const heap = await inEmptyProfile(async (browser) => {
      let done = false
      const opening = openPoll(browser, poll).finally(() => (done = true))
      let peak = 0
      while (!done) peak = Math.max(peak, await sleep(1000).then(() => browser.heapMb()))
      await opening
      return Math.max(peak, await browser.heapMb())
    })
    return { ms, heap }
  } finally {
    await net.close()
  }
}

export async function run(): Promise<Record<string, number>> {
  const voters = makeVoters(100_000)
  const small = await measure(voters.slice(0, 10_000))
  const large = await measure(voters)
  return {
    coldOpen10kMs: small.ms,
    coldOpen100kMs: large.ms,
    scale10x: large.ms / small.ms,
    heapMb10k: small.heap,
    heapMb100k: large.heap,
  }
}
