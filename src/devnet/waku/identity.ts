import { createHash } from 'node:crypto'
import { privateKeyFromRaw } from '@libp2p/crypto/keys'
import type { PrivateKey } from '@libp2p/interface'

/** A secp256k1 key, as nwaku's are. It is public knowledge: the peer id must be the same on every run. */
export function nodeKey(name: string): PrivateKey {
  return privateKeyFromRaw(createHash('sha256').update(`hustings local network ${name}`).digest())
}

export function nodeAddress(name: string, port: number): string {
  return `/ip4/127.0.0.1/tcp/${port}/ws/p2p/${nodeKey(name).publicKey.toString()}`
}
