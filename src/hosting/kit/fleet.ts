import { randomInt } from 'node:crypto'
import { domainToASCII } from 'node:url'
import { generateKeyPair } from '@libp2p/crypto/keys'
import { bytesToHex } from '@noble/hashes/utils'

/** A secp256k1 key pair, in hex. */
interface KeyPair {
  privateKey: string
  publicKey: string
}

export interface FleetNode {
  host: string
  nodeKey: string
  peerId: string
}

/** A community's own nwaku nodes. They have one shard, number 0. */
export interface Fleet {
  clusterId: number
  nodes: FleetNode[]
  /** Present when the shard is protected. */
  memberKey?: KeyPair
}

export const retentionSeconds = 90 * 86_400
export const ports = { relay: 60_000, websocket: 8000 }

const mostHosts = 16
/** nwaku puts its address in a node record of at most 300 bytes, and does not start if it cannot. */
const longestHost = 100
/** The known networks have small ids: The Waku Network 1, Railgun 5, Status 16, Qaku 42. */
const firstClusterId = 1000

const label = '[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?'
const domainName = new RegExp(`^(${label}\\.)+(?=[a-z])${label}$`)

/** A host's name goes unquoted into a Caddyfile and names a folder, so only a plain domain name passes. */
export function parseHost(text: string): string {
  const refuse = (why: string): Error => new Error(`--host ${JSON.stringify(text.slice(0, 120))} ${why}.`)
  const typed = text.trim().replace(/\.$/, '')
  // `domainToASCII` reads a URL's host, so it would drop a path or undo an escape without a word.
  const host = /[\s/\\?#%]/.test(typed) ? '' : domainToASCII(typed)
  if (!domainName.test(host)) {
    throw refuse('is not a domain name such as waku1.example.org. Give no IP address, scheme, port or path')
  }
  if (host.length > longestHost) throw refuse(`is longer than ${longestHost} characters`)
  return host
}

async function newKey(): Promise<KeyPair & { peerId: string }> {
  const key = await generateKeyPair('secp256k1')
  return { privateKey: bytesToHex(key.raw), publicKey: bytesToHex(key.publicKey.raw), peerId: key.publicKey.toString() }
}

/** Checks the hosts' names, and draws fresh keys and a cluster id. */
export async function planFleet(names: string[], { isProtected = false } = {}): Promise<Fleet> {
  if (names.length === 0) throw new Error('Name the machines that will run the nodes: --host A --host B')
  if (names.length > mostHosts) throw new Error(`Name at most ${mostHosts} hosts. Every browser connects to them all.`)
  const hosts = names.map(parseHost)
  const repeated = hosts.find((host, index) => hosts.indexOf(host) !== index)
  if (repeated) throw new Error(`${repeated} is named twice. Each node needs a machine of its own.`)

  const nodes: FleetNode[] = []
  for (const host of hosts) {
    const { privateKey, peerId } = await newKey()
    nodes.push({ host, nodeKey: privateKey, peerId })
  }
  return { clusterId: randomInt(firstClusterId, 65_536), nodes, memberKey: isProtected ? await newKey() : undefined }
}
