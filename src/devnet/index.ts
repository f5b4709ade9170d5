import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { chainId, startChain, type RunningChain } from './chain.ts'
import { createInterpreter, type FaultTarget } from './commands.ts'
import { localBeacon, readOutsideNetwork, type DevnetConfig } from './config.ts'
import { rpcFaultKinds, wakuFaultKinds } from './faults.ts'
import { startPage } from './page/server.ts'
import { assertFree, choosePorts, type Ports } from './ports.ts'
import { RpcProxy } from './rpc/proxy.ts'
import { Supervisor, type Service } from './supervisor.ts'
import { clusterId } from './waku/message.ts'
import { nodeNames, NodePair, type ArchivedMessage, type NodeName } from './waku/pair.ts'
import type { Traffic } from './waku/server.ts'

export interface DevnetOptions {
  /** By default a temporary folder, removed on `stop`. */
  dataDir?: string
  /** Deletes `dataDir` first. */
  reset?: boolean
  ports?: 'fixed' | 'free'
  pagePort?: number
  /** The folder of the built page. Without it there is no page service. */
  site?: string
  /** Serves `site` in another way than as static files. */
  servePage?: typeof startPage
  /** Adds demo accounts and a faucet to the page. */
  demo?: boolean
  /** Mines no empty blocks once rpc1 and rpc2 have been idle for this long. Every block costs memory and disk. */
  restAfterSeconds?: number
  retentionSeconds?: number
  appName?: string
  /** Starts only these services and what they need. A Waku node named here is local, whatever `WAKU_PEERS` says. */
  only?: string[]
}

export interface Devnet {
  config: DevnetConfig
  pageUrl: string
  /** anvil itself, which has no faults. */
  chainUrl: string
  /** False when `WAKU_PEERS` has put real nodes in their place. */
  hasLocalNodes: boolean
  /** Throws if the chain was never started. */
  readonly samples: { token: string; factory: string }
  /** Runs one line of the prompt, and resolves once it has taken effect. */
  command(line: string): Promise<string>
  /** Writes straight into one node's archive, past the 20 s rule. Nothing is pushed or relayed. */
  inject(node: string, messages: ArchivedMessage[]): Promise<void>
  /** What a node's archive holds, oldest first. */
  archive(node: string, contentTopic?: string): Promise<ArchivedMessage[]>
  /** What clients have asked of a node since it started. */
  traffic(node: string): Promise<Traffic>
  /** How many calls rpc1 and rpc2 have received in all. Each member of a batch counts. */
  rpcCalls(only?: { rpc?: string; method?: string }): number
  /**
   * How often a fault of a node or an RPC has affected a client. A node's count starts again with the node. Only the
   * faults that the soak uses are counted.
   */
  faultHits(name: string, kind: string): Promise<number>
  stop(): Promise<void>
}

/** Loaded late, so that the Waku nodes alone need no compiled contracts. */
const contracts = (): Promise<typeof import('./deploy.ts')> => import('./deploy.ts')
const rpcNames = ['rpc1', 'rpc2'] as const
const loopback = (port: number): string => `http://127.0.0.1:${port}`

/** Starts the local network, and resolves when every service is ready. */
export async function startDevnet(options: DevnetOptions = {}): Promise<Devnet> {
  const { site, only, restAfterSeconds, demo = false, retentionSeconds = 2 * 86_400, appName = 'hustings' } = options
  const namedNodes = nodeNames.filter((name) => only?.includes(name))
  const outside = namedNodes.length ? undefined : readOutsideNetwork(process.env)
  const localNodes = outside ? [] : nodeNames
  const ports = await choosePorts(options.ports ?? 'free', options.pagePort)
  const temporary = options.dataDir === undefined
  const dataDir = resolve(options.dataDir ?? mkdtempSync(join(tmpdir(), 'hustings-')))
  const chainUrl = loopback(ports.chain)
  const pageUrl = `http://localhost:${ports.page}`
  const pair = new NodePair(ports, dataDir, retentionSeconds)
  const proxies = rpcNames.map((name) => ({ name, proxy: new RpcProxy(chainUrl, async () => chain?.wake()) }))
  let samples: Devnet['samples'] | undefined
  let chain: RunningChain | undefined
  let stopping: Promise<void> | undefined

  const peers = (namedNodes.length ? namedNodes : localNodes).map((name) => pair.address(name))
  const config: DevnetConfig = {
    version: 1,
    appName,
    waku: { ...(outside ?? { clusterId, shards: 1, peers }), discovery: false, retentionSeconds },
    chains: [
      {
        id: chainId,
        name: 'Local chain',
        rpcs: rpcNames.map((name) => loopback(ports[name])),
        currency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
        confirmations: 0,
      },
    ],
    beacons: [{ ...localBeacon, relays: [loopback(ports.beacon)] }],
  }

  function deployed(): Devnet['samples'] {
    if (!samples) throw new Error('There are no sample contracts, because the chain was not started.')
    return samples
  }

  function localNode(name: string): NodeName {
    if (outside) throw new Error('WAKU_PEERS is set, so there is no local Waku node to control.')
    const node = nodeNames.find((candidate) => candidate === name)
    if (!node) throw new Error(`There is no Waku node "${name}". Choose from: ${nodeNames.join(', ')}.`)
    return node
  }

  const service = (name: keyof Ports, address: string, needs: string[], start: Service['start']): Service => ({
    name,
    address,
    needs,
    start: (onCrash) => assertFree(name, ports[name]).then(() => start(onCrash)),
  })
  const services = [
    service('chain', chainUrl, [], async (onCrash) => {
      const isDisposable = (): boolean => temporary && stopping !== undefined
      chain = await startChain({ port: ports.chain, dataDir, restAfterSeconds, isDisposable }, onCrash)
      try {
        samples = await (await contracts()).deploySamples(chainUrl, dataDir)
        config.chains[0].tokens = [samples.token]
      } catch (error) {
        await chain.stop()
        throw error
      }
      return chain
    }),
    ...proxies.map(({ name, proxy }) =>
      service(name, loopback(ports[name]), ['chain'], () => proxy.start(ports[name])),
    ),
    ...localNodes.map((name) => service(name, pair.address(name), [], (onCrash) => pair.start(name, onCrash))),
    service('beacon', loopback(ports.beacon), [], async () => (await import('./beacon.ts')).startBeacon(ports.beacon)),
  ]
  if (site !== undefined) {
    const fund = async (address: string): Promise<void> => (await contracts()).faucet(chainUrl, deployed(), address)
    const start: Service['start'] = () =>
      (options.servePage ?? startPage)({
        port: ports.page,
        site,
        config,
        demo: demo ? { chainUrl, token: deployed().token, fund } : undefined,
      })
    services.push(service('page', pageUrl, demo ? ['chain'] : [], start))
  }

  // Ctrl-C reaches anvil directly, so on the way out it may end before it is asked to.
  const supervisor = new Supervisor(services, (news) => stopping ?? console.error(news))
  const interpret = createInterpreter({
    supervisor,
    targets: [
      ...localNodes.map((name): FaultTarget => ({
        name,
        kinds: wakuFaultKinds,
        apply: (faults) => pair.setFaults(name, faults),
        events: {
          'drop-subscriptions': () => pair.dropSubscriptions(name),
          'silent-loss': () => pair.loseConnections(name),
        },
      })),
      ...proxies.map(({ name, proxy }): FaultTarget => ({
        name,
        kinds: rpcFaultKinds,
        apply: (faults) => proxy.setFaults(faults),
      })),
    ],
    wipe: (node) => pair.wipe(localNode(node)),
    async reorg(depth) {
      if (!chain || !supervisor.isOn('chain')) throw new Error('The chain is off. Start it with: service chain on')
      await chain.reorg(depth)
    },
  })

  // Commands run one at a time, so that "off" and "on" never overlap.
  let lastCommand: Promise<unknown> = Promise.resolve()
  function command(line: string): Promise<string> {
    if (stopping) return Promise.reject(new Error('The local network has stopped.'))
    const answer = lastCommand.then(() => interpret(line))
    lastCommand = answer.catch(() => undefined)
    return answer
  }
  function stop(): Promise<void> {
    return (stopping ??= lastCommand.then(async () => {
      await supervisor.stopAll()
      if (temporary) rmSync(dataDir, { recursive: true, force: true })
    }))
  }

  try {
    const wanted = services.filter(({ name }) => only?.includes(name) ?? true)
    // Before the reset: a taken port often means that another run is using the same data.
    for (const { name } of wanted) await assertFree(name, ports[name as keyof Ports])
    if (options.reset) rmSync(dataDir, { recursive: true, force: true })
    mkdirSync(dataDir, { recursive: true })
    await supervisor.start(only ?? wanted.map(({ name }) => name))
  } catch (error) {
    await stop()
    throw error
  }

  return {
    config,
    pageUrl,
    chainUrl,
    hasLocalNodes: !outside,
    get samples() {
      return deployed()
    },
    command,
    inject: async (node, messages) => pair.inject(localNode(node), messages),
    archive: async (node, contentTopic) => pair.read(localNode(node), contentTopic),
    traffic: async (node) => pair.traffic(localNode(node)),
    rpcCalls: ({ rpc, method } = {}) =>
      proxies
        .flatMap(({ name, proxy }) => (name === (rpc ?? name) ? [...proxy.calls] : []))
        .reduce((sum, [called, count]) => sum + (called === (method ?? called) ? count : 0), 0),
    async faultHits(name, kind) {
      const counts: Record<string, number> =
        proxies.find((one) => one.name === name)?.proxy.hits.counts ?? (await pair.traffic(localNode(name))).faultHits
      return counts[kind] ?? 0
    },
    stop,
  }
}
