import * as v from 'valibot'
import type { Chain } from '../chain/chains.ts'
import { decodeJsonText } from '../storage/json-text.ts'
import type { Network } from '../waku/types.ts'

export interface Config {
  appName: string
  waku: Network
  chains: Chain[]
}

const longestConfig = 200_000

const whole = (least: number, most: number): v.GenericSchema<number> => {
  const rule = `must be a whole number from ${least} to ${most}`
  return v.pipe(v.number(rule), v.integer(rule), v.minValue(least, rule), v.maxValue(most, rule))
}
const text = (pattern: RegExp, rule: string): v.GenericSchema<string> => v.pipe(v.string(rule), v.regex(pattern, rule))
const list = <T extends v.GenericSchema>(item: T, least = 0): v.GenericSchema<unknown, v.InferOutput<T>[]> =>
  v.pipe(v.array(item, 'must be a list'), v.minLength(least, 'must not be empty'))
const group = <T extends v.ObjectEntries>(entries: T): v.StrictObjectSchema<T, v.ErrorMessage<v.StrictObjectIssue>> =>
  v.strictObject(entries, ({ expected, received }) =>
    expected === 'never' ? 'is not a known key' : received === 'undefined' ? 'is missing' : 'must be an object',
  )

const name = text(/^.{1,60}$/, 'must be text of 1 to 60 characters')
const address = v.pipe(text(/^0x[0-9a-fA-F]{40}$/, 'must be an address'), v.toLowerCase())
const urlRule = 'must be an http or https URL'
export const httpUrl = v.pipe(
  text(/^https?:\/\/\S+$/, urlRule),
  v.check((url) => URL.canParse(url), urlRule),
)
export const peerAddress = text(
  /^\/(ip4|ip6|dns|dns4|dns6)\/[^/\s]+\/tcp\/\d{1,5}(\/tls(\/sni\/[^/\s]+)?)?\/wss?\/p2p\/[1-9A-HJ-NP-Za-km-z]{46,}$/,
  'must be a WebSocket multiaddr, such as /dns4/waku.example/tcp/443/wss/p2p/16Uiu2…',
)

export const networkSchema = v.pipe(
  group({
    clusterId: whole(0, 65_535),
    shards: v.optional(whole(1, 1024), 1),
    shard: v.optional(whole(0, 1023)),
    peers: v.optional(list(peerAddress), []),
    discovery: v.optional(v.boolean('must be true or false'), false),
    retentionSeconds: v.optional(whole(1, 10 * 365 * 86_400), 2 * 86_400),
  }),
  v.forward(
    v.check(({ peers, discovery }) => discovery || peers.length > 0, 'must name a node, unless discovery is on'),
    ['peers'],
  ),
)

const chain = group({
  id: whole(1, Number.MAX_SAFE_INTEGER),
  name,
  rpcs: list(httpUrl, 1),
  currency: v.optional(group({ name, symbol: name, decimals: whole(0, 36) }), {
    name: 'Ether',
    symbol: 'ETH',
    decimals: 18,
  }),
  explorer: v.optional(
    v.pipe(
      httpUrl,
      v.transform((url) => url.replace(/\/$/, '')),
    ),
  ),
  confirmations: v.optional(whole(0, 10_000)),
  ens: v.optional(address),
  tokens: v.optional(list(address)),
})

const schema = group({
  version: v.literal(1, 'must be 1'),
  appName: text(/^[\w.-]{1,40}$/, 'must be 1 to 40 letters, digits, dots or dashes'),
  waku: networkSchema,
  chains: v.pipe(
    list(chain, 1),
    v.check((chains) => new Set(chains.map(({ id }) => id)).size === chains.length, 'must not repeat an id'),
  ),
})

/** Throws an error that names the key at fault. */
export function parseConfig(bytes: Uint8Array): Config {
  if (bytes.length > longestConfig) throw new Error(`config.json is longer than ${longestConfig} bytes.`)
  let data: unknown
  try {
    data = JSON.parse(decodeJsonText(bytes))
  } catch (cause) {
    throw new Error(`config.json is not valid JSON. ${(cause as Error).message}`, { cause })
  }
  const parsed = v.safeParse(schema, data, { abortEarly: true })
  if (parsed.success) return parsed.output
  const [issue] = parsed.issues
  const path = v.getDotPath(issue)?.replace(/\.(\d+)/g, '[$1]')
  throw new Error(path ? `In config.json, “${path}” ${issue.message}.` : `config.json ${issue.message}.`)
}

export async function loadConfig(): Promise<Config> {
  const response = await fetch('./config.json', { cache: 'no-cache' }).catch(() => undefined)
  if (!response?.ok) throw new Error('config.json could not be loaded. Check your connection, and reload the page.')
  return parseConfig(new Uint8Array(await response.arrayBuffer()))
}
