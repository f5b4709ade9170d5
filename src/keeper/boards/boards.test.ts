import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { id, Wallet } from 'ethers'
import { expect, onTestFinished, test } from 'vitest'
import { boardFileName, boardTopic, channelBoard } from '../../community/protocol/board.ts'
import { decodeBundle, encodeBundle } from '../../community/protocol/wire.ts'
import { writerOf } from '../../community/testing/items.ts'
import { faucet } from '../../devnet/deploy.ts'
import { startDevnet } from '../../devnet/index.ts'
import { nodeNames } from '../../devnet/waku/pair.ts'
import { until } from '../../waku/testing/client.ts'
import { operator } from '../testing/process.ts'

test(
  'the keeper archives holders’ comments, and brings them back from its file alone',
  { timeout: 240_000 },
  async () => {
    const net = await startDevnet({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2'] })
    const host = operator(net.config)
    onTestFinished(() => host.close().then(() => net.stop()))
    const { appName } = net.config
    const [holder, stranger] = [new Wallet(id('holder')), new Wallet(id('stranger'))]
    await faucet(net.chainUrl, net.samples, holder.address)
    const board = channelBoard({ chainId: 31337, address: net.samples.token.toLowerCase() }, 'general')
    const topic = boardTopic(appName, board)
    const posts = [
      (await writerOf(appName, holder)).post(board, 'text', { text: 'Keep this' }),
      (await writerOf(appName, stranger)).post(board, 'text', { text: 'Not this' }),
    ]
    await net.inject(nodeNames[0], [{ contentTopic: topic, payload: encodeBundle(posts), timestamp: Date.now() }])
    const textsIn = (bytes: Uint8Array) => decodeBundle(bytes).map((item) => 'text' in item && item.text)
    const file = join(host.out, boardFileName(board))
    const keep = (state: string) => host.keep(['--space', `31337:${net.samples.token}`, '--state', state])

    const first = keep('first')
    await first.logs(/board-written/)
    await first.kill('SIGTERM')
    expect(textsIn(readFileSync(file))).toEqual(['Keep this'])

    for (const node of nodeNames) await net.command(`wipe ${node}`)
    keep('second')
    const stored = async () => (await Promise.all(nodeNames.map((node) => net.archive(node, topic)))).flat()
    await until(async () => (await stored()).length > 0)
    expect(textsIn((await stored())[0].payload)).toEqual(['Keep this'])
  },
)
