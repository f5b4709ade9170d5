import { defineStore } from 'pinia'
import * as v from 'valibot'
import { shallowRef } from 'vue'
import { peerAddress } from '../../config/network.ts'
import { testConnection, type Finding } from '../../waku/connection-test.ts'
import { useWakuClient } from '../../waku/page-client.ts'
import { useWaku } from '../../waku/store.ts'
import { useSettings } from '../settings/settings.ts'

/** What only the Network page does. It is apart from `useWaku`, which loads with the first screen. */
export const useNetworkPage = defineStore('network-page', () => {
  const [waku, settings] = [useWaku(), useSettings()]
  /** What the last connection test found, for each node. */
  const findings = shallowRef<Finding[]>([])

  async function test(): Promise<void> {
    findings.value = []
    findings.value = await testConnection(useWakuClient())
  }

  async function choosePeers(peers: string[]): Promise<void> {
    await settings.change({ waku: { ...settings.overrides.waku, peers } })
    await useWakuClient().setPeers(peers)
  }

  async function addPeer(typed: string): Promise<void> {
    const parsed = v.safeParse(peerAddress, typed.trim())
    if (!parsed.success) throw new Error(`The address ${parsed.issues[0].message}`)
    if (settings.network.peers.includes(parsed.output)) throw new Error('That node is in the list already.')
    await choosePeers([...settings.network.peers, parsed.output])
  }

  function dropPeer(address: string): Promise<void> {
    return choosePeers(settings.network.peers.filter((peer) => peer !== address))
  }

  async function enterShardKey(typed: string): Promise<void> {
    const { parseShardKey } = await import('../../waku/shard-key.ts')
    await waku.saveShardKey(parseShardKey(typed, settings.network.shardPublicKey))
  }

  return { findings, test, addPeer, dropPeer, enterShardKey }
})
