import { chromium } from '@playwright/test'
import { createLightNode, Protocols } from '@waku/sdk'
import { seededWallet } from '../../src/polls/testing/signed.ts'
import { sleep } from '../../src/async/loop.ts'
import { launchOptions } from '../support/chromium.ts'
import { startNetwork, type Network } from '../support/network.ts'
import { castVote, expectDelivery, expectResult, publishPoll } from '../support/polls.ts'
import { settle } from '../support/test.ts'
import { median } from './median.ts'

const rounds = 21

/** Publish to receive between two plain SDK nodes, with nothing signed, saved, checked or drawn. */
async function bareSdk({ config }: Network): Promise<number[]> {
  const networkConfig = { clusterId: config.waku.clusterId, numShardsInCluster: config.waku.shards }
  const nodes = await Promise.all(
    [0, 1].map(async () => {
      const node = await createLightNode({
        networkConfig,
        libp2p: { filterMultiaddrs: false, hideWebSocketInfo: true },
      })
      await node.dial(config.waku.peers[0])
      await node.waitForPeers([Protocols.Filter, Protocols.LightPush], 20_000)
      return node
    }),
  )
  const contentTopic = '/hustings/waku-polling/bare/proto'
  let arrived = Promise.withResolvers<number>()
  await nodes[1].filter.subscribe(nodes[1].createDecoder({ contentTopic }), () => arrived.resolve(performance.now()))
  const times: number[] = []
  for (let round = 0; round < rounds; round++) {
    arrived = Promise.withResolvers()
    const started = performance.now()
    await nodes[0].lightPush.send(nodes[0].createEncoder({ contentTopic }), {
      payload: crypto.getRandomValues(new Uint8Array(140)),
    })
    const end = await Promise.race([
      arrived.promise,
      new Promise<void>((resolve) => setTimeout(resolve, 10_000).unref()),
    ])
    if (!end) throw new Error('The bare SDK lost a message.')
    times.push(end - started)
    await sleep(100)
  }
  await Promise.all(nodes.map((node) => node.stop()))
  return times
}

/** From the wallet's answer to the frame in which another browser shows the new count. */
async function throughPages(net: Network): Promise<number[]> {
  const poll = await publishPoll(net, seededWallet('author'))
  const browsers = await Promise.all([0, 1].map(() => chromium.launch(launchOptions())))
  try {
    const voter = await settle(await browsers[0].newContext(), net, { account: seededWallet('voter') })
    const reader = await settle(await browsers[1].newContext(), net, {})
    for (const person of [voter, reader]) await person.go(poll.path)
    await voter.connect()
    await expectResult(reader.page, [0, 0, 0])
    const times: number[] = []
    for (let round = 0; round < rounds; round++) {
      if (round > 0) await voter.page.getByRole('button', { name: 'Change vote' }).click()
      const prompt = voter.wallet.holdNext('eth_signTypedData_v4')
      await castVote(voter.page, poll.poll.answers[round % 2])
      await prompt.asked
      const seen = reader.page.evaluate(
        (answer) =>
          new Promise<number>((resolve, reject) => {
            const row = document.querySelector<HTMLElement>(`[data-testid=score-${answer}]`)!
            new MutationObserver(
              () => row.dataset.score === '1' && requestAnimationFrame(() => resolve(Date.now())),
            ).observe(row, { attributes: true })
            setTimeout(reject, 30_000, new Error('The ballot never arrived.'))
          }),
        round % 2,
      )
      await sleep(1000)
      const signed = Date.now()
      prompt.release()
      times.push((await seen) - signed)
      await expectDelivery(voter.page, 'stored')
    }
    return times
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()))
  }
}

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const liveBareSdkMs = median(await bareSdk(net))
    const liveMs = median(await throughPages(net))
    return { liveBareSdkMs, liveMs, liveOverheadMs: liveMs - liveBareSdkMs }
  } finally {
    await net.close()
  }
}
