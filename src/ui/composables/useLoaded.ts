import { useIntervalFn } from '@vueuse/core'
import { shallowReactive, watch } from 'vue'
import { describeError } from '../../chain/wallet/errors.ts'

export interface Loaded<T> {
  value?: T
  error?: string
  loading: boolean
  /** Loads again, and keeps the present value on show meanwhile. */
  reload(): Promise<void>
}

interface LoadOptions<T> {
  /** Loads again at this interval while the tab is in view, for what others can change. */
  refreshMs?: number
  /** Loads again at this interval for as long as loading fails. */
  retryMs?: number
  /** Whether a value holds a read that failed. It is shown, and `retryMs` treats it as a failure. */
  hasFailed?: (value: T) => boolean
}

/** Loads a value, and again whenever `key` changes. An answer for an earlier key is thrown away. */
export function useLoaded<K, T>(
  key: () => K | undefined,
  load: (key: K) => Promise<T>,
  { refreshMs, retryMs, hasFailed }: LoadOptions<T> = {},
): Loaded<T> {
  let latest = 0
  const state: Loaded<T> = shallowReactive({ value: undefined, error: undefined, loading: false, reload })

  async function reload(): Promise<void> {
    const turn = ++latest
    const current = key()
    state.loading = current !== undefined
    if (current === undefined) return
    const outcome = await load(current).then(
      (value) => ({ value, error: undefined }),
      (error: unknown) => ({ error: describeError(error) }),
    )
    if (turn === latest) Object.assign(state, outcome, { loading: false })
  }

  watch(
    () => JSON.stringify(key(), (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
    () => void Object.assign(state, { value: undefined, error: undefined }).reload(),
    { immediate: true },
  )
  if (refreshMs) {
    useIntervalFn(() => {
      if (!document.hidden && !state.loading) void reload()
    }, refreshMs)
  }
  if (retryMs) {
    useIntervalFn(() => {
      const isFailure = state.error || (state.value !== undefined && hasFailed?.(state.value))
      if (isFailure && !state.loading) void reload()
    }, retryMs)
  }
  return state
}
