import { computed, nextTick, shallowReactive, shallowRef, watch, type Ref } from 'vue'
import { resolveAccount } from '../chain/ens/resolve.ts'
import { useLoaded } from '../ui/composables/useLoaded.ts'

interface TypedAccount {
  text: string
  /** Always belongs to the present `text`. */
  address?: string
  error?: string
  /** Resolves the text at once, and from then on shows what is wrong with it. */
  settle(): Promise<void>
}

/** Follows a text once the typing pauses. Assigning to the result skips the wait. */
export function usePaused(text: () => string): Ref<string> {
  const paused = shallowRef(text())
  watch(text, (now, _, onCleanup) => {
    const timer = setTimeout(() => (paused.value = now), 300)
    onCleanup(() => clearTimeout(timer))
  })
  return paused
}

/** A field that takes an address or an ENS name. */
export function useTypedAccount(chainId: () => number, initial = ''): TypedAccount {
  const field: TypedAccount = shallowReactive({ text: initial, address: undefined, error: undefined, settle })
  const text = computed(() => field.text.trim())
  const paused = usePaused(() => text.value)
  const insisted = shallowRef(false)
  const resolved = useLoaded(
    () => (paused.value ? ([chainId(), paused.value] as const) : undefined),
    async ([chain, typed]) => ({ typed, address: await resolveAccount(chain, typed) }),
  )
  // Half an address is not a mistake yet.
  const looksFinished = computed(() => text.value.length >= 42 || /\.\w{3,}$/.test(text.value))

  watch(
    () => [text.value, paused.value, resolved.value, resolved.error, insisted.value || looksFinished.value] as const,
    ([now, asked, answer, error, loud]) => {
      field.address = answer?.typed === now && !error ? answer.address : undefined
      field.error = asked === now && loud ? error : undefined
    },
    { flush: 'sync' },
  )

  async function settle(): Promise<void> {
    insisted.value = true
    paused.value = text.value
    await nextTick()
    await resolved.reload()
  }

  return field
}
