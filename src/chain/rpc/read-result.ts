/** What a read from a chain gave. A failed read is unknown, never zero; `cause` is a sentence for a voter. */
export type Reading<T> = { known: true; value: T } | { known: false; cause: string }

export function known<T>(value: T): Reading<T> {
  return { known: true, value }
}

export function unknown(cause: unknown): Reading<never> {
  return { known: false, cause: cause instanceof Error ? cause.message : String(cause) }
}
