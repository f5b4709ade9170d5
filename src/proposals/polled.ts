import { onScopeDispose } from 'vue'
import { useLoaded, type Loaded } from '../ui/composables/useLoaded.ts'

/** Like `useLoaded`, and loads again every few seconds while the tab is in view. */
export function usePolled<K, T>(key: () => K | undefined, load: (key: K) => Promise<T>, everyMs = 8000): Loaded<T> {
  const loaded = useLoaded(key, load)
  const timer = setInterval(() => document.hidden || loaded.loading || loaded.reload(), everyMs)
  onScopeDispose(() => clearInterval(timer))
  return loaded
}
