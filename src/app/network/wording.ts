import { protocols, type PeerStatus } from '../../waku/types.ts'

const services: [name: string, ids: string[]][] = [
  ['Light Push', [protocols.push, protocols.oldPush]],
  ['Filter', [protocols.subscribe]],
  ['Store', [protocols.store]],
]

/** `waku.example:443` for `/dns4/waku.example/tcp/443/wss/p2p/…`. */
export function hostOf(address: string): string {
  const [, kind, host, , port] = address.split('/')
  return kind === 'ip6' ? `[${host}]:${port}` : `${host}:${port}`
}

export function servicesOf(peer: PeerStatus): string {
  const offered = services.filter(([, ids]) => ids.some((id) => peer.protocols.includes(id)))
  return offered.map(([name]) => name).join(', ') || 'None that Hustings uses'
}
