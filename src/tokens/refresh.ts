import { onScopeDispose } from 'vue'
import type { Loaded } from '../ui/composables/useLoaded.ts'

/** Loads again at intervals while the page is in view, since others change the chain too. */
export function refreshing<T>(loaded: Loaded<T>, everyMs = 10_000): Loaded<T> {
  const timer = setInterval(() => !document.hidden && !loaded.loading && loaded.reload(), everyMs)
  onScopeDispose(() => clearInterval(timer))
  return loaded
}
