import { chromium } from '@playwright/test'
import { createLightNode, Protocols } from '@waku/sdk'
import type { PollLink } from '../../src/polls/protocol/link.ts'
import { seededWallet } from '../../src/polls/testing/signed.ts'
import { sleep } from '../../src/async/loop.ts'
import { launchOptions } from '../support/chromium.ts'
import { startNetwork, tokens, type Network } from '../support/network.ts'
import { castVote, deployToken, expectDelivery, expectResult, publishPoll } from '../support/polls.ts'
import { settle, type Person } from '../support/test.ts'
import { median } from './median.ts'
import { repeat } from './size.ts'
import { whenScoreIs } from './when-score.ts'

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

/** From the wallet's answer to the frame in which the reader's browser shows the answer's new score. */
async function timeVote(voter: Person, reader: Person, { poll }: PollLink, answer: number, score: bigint) {
  const prompt = voter.wallet.holdNext('eth_signTypedData_v4')
  await castVote(voter.page, poll.answers[answer])
  await prompt.asked
  const seen = reader.page.evaluate(whenScoreIs, { answer, score: String(score) })
  await sleep(1000)
  const signed = Date.now()
  prompt.release()
  const ms = (await seen) - signed
  await expectDelivery(voter.page, 'stored')
  return ms
}

/** One voter changes their vote in a poll with no token, so the chain is not asked. */
async function changedVotes(net: Network, voter: Person, reader: Person): Promise<number[]> {
  const poll = await publishPoll(net, seededWallet('author'))
  for (const person of [voter, reader]) await person.go(poll.path)
  await voter.connect()
  await expectResult(reader.page, [0, 0, 0])
  return repeat(rounds, async (round) => {
    if (round > 0) await voter.page.getByRole('button', { name: 'Change vote' }).click()
    return timeVote(voter, reader, poll, round % 2, 1n)
  })
}

/** Each vote is another holder's first, so the reader's browser must read their power before it counts. */
async function newHoldersVotes(net: Network, voter: Person, reader: Person): Promise<number[]> {
  const holders = Array.from({ length: 11 }, (_, index) => seededWallet(`holder ${index}`))
  const token = await deployToken(net, [seededWallet('author'), ...holders], tokens(1))
  const poll = await publishPoll(net, seededWallet('author'), {
    token: token.at,
    weighted: true,
    question: 'Where now?',
  })
  for (const person of [voter, reader]) {
    await person.go(poll.path)
    await person.page.getByRole('heading', { name: poll.poll.question }).waitFor()
    await expectResult(person.page, [0, 0, 0])
  }
  return repeat(holders.length, async (round) => {
    await voter.wallet.setAccount(holders[round].privateKey)
    await voter.page.getByText('Your voting power:').waitFor()
    return timeVote(voter, reader, poll, 0, tokens(round + 1))
  })
}

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  const browsers = await Promise.all([0, 1].map(() => chromium.launch(launchOptions())))
  try {
    const voter = await settle(await browsers[0].newContext(), net, { account: seededWallet('voter') })
    const reader = await settle(await browsers[1].newContext(), net, {})
    const liveBareSdkMs = median(await bareSdk(net))
    const liveMs = median(await changedVotes(net, voter, reader))
    const liveNewHolderMs = median(await newHoldersVotes(net, voter, reader))
    return { liveBareSdkMs, liveMs, liveOverheadMs: liveMs - liveBareSdkMs, liveNewHolderMs }
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()))
    await net.close()
  }
}
