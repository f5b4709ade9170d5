import { fieldsOf } from './parse.ts'

const faultWords = {
  down: 'the RPC is down or unreachable',
  'rate-limited': 'the RPC is rate-limited',
  'wrong-chain': 'the RPC is on the wrong chain',
  pruned: 'the RPC has pruned the state of that block, so an archive RPC is needed',
  'ignores-block': 'the RPC ignores the block that it is asked for',
  behind: 'the RPC is behind that block',
  reorganised: 'that block was reorganised out of the chain',
  'unknown-chain': 'it is an unknown chain, with no RPC set for it',
  'too-large': 'the request is over the size limit of the RPC',
  'bad-answer': 'the RPC gave an answer that makes no sense',
  refused: 'the RPC refused the request',
  'not-yet': 'its clock has not yet passed the snapshot',
  'no-contract': 'the token does not exist at that block',
}

export type RpcFault = keyof typeof faultWords

/** What went wrong with one RPC. The next may do better. */
export class RpcEndpointError extends Error {
  readonly fault: RpcFault

  constructor(fault: RpcFault, detail?: string) {
    super(detail ? `${faultWords[fault]} (${detail.slice(0, 160).replace(/\.$/, '')})` : faultWords[fault])
    this.fault = fault
  }
}

/** No RPC of a chain gave a usable answer. */
export class AllRpcsFailedError extends Error {
  override readonly name = 'AllRpcsFailedError'
  readonly faults: RpcFault[]

  constructor(chainName: string, failures: RpcEndpointError[]) {
    super(`Could not read ${chainName}: ${[...new Set(failures.map(({ message }) => message))].join('; ')}.`)
    this.faults = failures.map(({ fault }) => fault)
  }
}

/** The contract refused the call. `data` is its encoded error, or `0x`. */
export class RevertError extends Error {
  override readonly name = 'RevertError'
  readonly data: string

  constructor(data: string, reason?: string) {
    super(reason ? `The contract refused: ${reason.slice(0, 160)}` : 'The contract refused.')
    this.data = data
  }
}

/** Nodes and providers agree on no error codes, so their words decide. The first match wins. */
const faultPatterns: [RpcFault, RegExp][] = [
  ['rate-limited', /rate.?limit|too many requests|request (rate|count|limit)|quota|capacity|compute units|throttl/i],
  [
    'too-large',
    /too (large|big|long)|size.?(limit|exceed)|(response|request|code|body) size|exceeding limit|out.?of.?gas/i,
  ],
  ['pruned', /missing trie node|prun|archive|historical state|state.*(not available|unavailable)/i],
  ['behind', /header not found|unknown block|block.*not found|block.?out.?of.?range|future block/i],
]

/** Turns the `error` member of a JSON-RPC answer into one of ours. */
export function classifyRpcError(error: unknown): RpcEndpointError | RevertError {
  const { code, message, data } = fieldsOf(error)
  const text = typeof message === 'string' ? message.slice(0, 500) : ''
  const nested = typeof data === 'string' ? data : fieldsOf(data).data
  const detail = typeof nested === 'string' ? nested : ''
  if (code === 3 || /revert/i.test(text) || /^revert/i.test(detail)) {
    return new RevertError(/0x[0-9a-f]*$/i.exec(detail)?.[0] ?? '0x', /reverted: (.+)/i.exec(text)?.[1])
  }
  const fault = faultPatterns.find(([, wording]) => wording.test(text))?.[0]
  if (fault) return new RpcEndpointError(fault)
  return code === 429 || code === -32005 ? new RpcEndpointError('rate-limited') : new RpcEndpointError('refused', text)
}
