/** What a read from a chain gave. A failed read is unknown, never zero; `cause` is a sentence for a voter. */
export type ReadResult<T> = { known: true; value: T } | { known: false; cause: string }

export function ok<T>(value: T): ReadResult<T> {
  return { known: true, value }
}

export function failed(cause: unknown): ReadResult<never> {
  return { known: false, cause: cause instanceof Error ? cause.message : String(cause) }
}
