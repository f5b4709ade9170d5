/** A fault is a switch, or takes a whole number in the named unit. */
export type FaultKinds = Record<string, { unit?: string; does: string }>

/** The faults that are on. */
type Faults<Kinds extends FaultKinds> = {
  [Kind in keyof Kinds]?: Kinds[Kind] extends { unit: string } ? number : true
}

export const wakuFaultKinds = {
  'drop-subscriptions': { does: 'forgets every subscription once, and keeps the connections' },
  'silent-loss': { does: 'stops hearing its present clients, and holds their dead connections for ten minutes' },
  mute: { does: 'answers Filter with 200, and pushes nothing' },
  discard: { does: 'answers Light Push with 200, and neither pushes, relays nor stores' },
  refuse: { does: 'refuses to publish, as a node that wants an RLN proof does' },
  rln: { does: 'attaches RLN proofs, and so refuses a message with no timestamp or one over 20 s off' },
  protected: { does: 'refuses messages that are not signed with the members’ key' },
  'push-only': { does: 'offers Light Push and Filter, and no Store' },
  'store-only': { does: 'offers Store, and no Light Push or Filter' },
  'max-connections': { unit: 'N', does: 'holds N connections, the other node’s included; a further dial hangs' },
  stall: { does: 'answers nothing' },
  unreachable: { does: 'ends every connection, and takes no new one' },
  'rate-limit': { unit: 'N', does: 'allows N Light Push and N Store requests a second; then 429 and a stall' },
  partition: { does: 'relays nothing to or from the other node' },
  'fail-pages': { does: 'fails every Store request that has a cursor' },
  latency: { unit: 'MS', does: 'delays answers and pushes' },
  retention: { unit: 'SECONDS', does: 'deletes older messages from the archive' },
  colocation: { does: 'evicts the oldest client when a sixth connects' },
} satisfies FaultKinds

export const rpcFaultKinds = {
  'rate-limit': { unit: 'N', does: 'allows N HTTP requests a second; then 429' },
  'batch-limit': { unit: 'N', does: 'refuses a batch of more than N calls' },
  'response-limit': { unit: 'BYTES', does: 'refuses to send a longer response' },
  'wrong-chain': { does: 'claims to be chain 1337, where every account is empty' },
  pruned: { does: 'has state for the head only' },
  'ignore-block-tag': { does: 'reads the latest state, whatever block was named' },
  behind: { unit: 'BLOCKS', does: 'has not seen the last BLOCKS blocks' },
  'log-range': { unit: 'N', does: 'refuses eth_getLogs over more than N blocks' },
  latency: { unit: 'MS', does: 'delays answers' },
  stall: { does: 'answers nothing' },
} satisfies FaultKinds

export type WakuFaults = Faults<typeof wakuFaultKinds>
export type RpcFaults = Faults<typeof rpcFaultKinds>

/** How many requests, messages or connections each fault has affected. A fault that met no traffic has none. */
export class FaultHits<Kind extends string> {
  readonly counts: Partial<Record<Kind, number>> = {}

  add(kind: Kind, count = 1): void {
    this.counts[kind] = (this.counts[kind] ?? 0) + count
  }
}
