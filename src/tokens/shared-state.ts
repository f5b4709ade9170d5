import { effectScope, onScopeDispose, shallowReactive, type EffectScope, type ShallowReactive } from 'vue'

interface SharedState<T> {
  entries: ShallowReactive<Map<string, T>>
  /** Gives the entry for a key, making it if need be. It lasts until the last component that asked for it is gone. */
  use(key: string, make: () => T): T
}

export function sharedState<T>(): SharedState<T> {
  const entries = shallowReactive(new Map<string, T>())
  const lives = new Map<string, { scope: EffectScope; viewers: number }>()
  onScopeDispose(() => lives.forEach(({ scope }) => scope.stop()))

  function use(key: string, make: () => T): T {
    const life = lives.get(key) ?? { scope: effectScope(true), viewers: 0 }
    if (life.viewers++ === 0) {
      lives.set(key, life)
      entries.set(key, life.scope.run(make)!)
    }
    onScopeDispose(() => {
      if (--life.viewers > 0) return
      life.scope.stop()
      lives.delete(key)
      entries.delete(key)
    })
    return entries.get(key)!
  }

  return { entries, use }
}
