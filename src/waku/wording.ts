import type { PeerProblem, PeerStatus } from './types.ts'

const causes: Record<PeerProblem, string> = {
  unreachable: 'It cannot be reached. It may be down or full, or the address may be wrong.',
  'possibly-full':
    'It leaves a new connection waiting. It may be full, which its host can mend by raising max-connections, or down.',
  crowded:
    'It keeps closing the connection, as a node does when more than five browsers share an IP address. Hustings takes turns with the others, and connects at once when you send something. Its host can set ip-colocation-limit to 0.',
  insecure: 'Its address is plain ws://, which browsers refuse on an HTTPS page. It needs TLS (wss://).',
  'wrong-cluster': 'It belongs to another cluster, or closed the connection as such a node does. Check the cluster id.',
  stalled: 'It accepts a connection and then does not answer.',
  'rate-limited': 'It is limiting how often it may be asked. Hustings is slowing down.',
}

export function explainPeer({ problem }: PeerStatus): string | undefined {
  return problem && causes[problem]
}
