import { AllRpcsFailedError, RpcEndpointError, type RpcFault } from './errors.ts'

/**
 * What a read from a chain gave. A failed read is unknown, never zero. Its `cause` is a sentence for a voter, and its
 * `faults` are for code that must tell causes apart.
 */
export type ReadResult<T> = { known: true; value: T } | { known: false; cause: string; faults?: RpcFault[] }

export function ok<T>(value: T): ReadResult<T> {
  return { known: true, value }
}

export function failed(cause: unknown): ReadResult<never> {
  if (cause instanceof AllRpcsFailedError) return { known: false, cause: cause.message, faults: cause.faults }
  if (cause instanceof RpcEndpointError) return { known: false, cause: cause.message, faults: [cause.fault] }
  return { known: false, cause: cause instanceof Error ? cause.message : String(cause) }
}

/** Whether the read failed because an RPC had this fault. */
export function failedWith(result: ReadResult<unknown> | undefined, fault: RpcFault): boolean {
  return result?.known === false && (result.faults?.includes(fault) ?? false)
}
