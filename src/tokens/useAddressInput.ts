import { watchDebounced } from '@vueuse/core'
import { computed, nextTick, shallowReactive, shallowRef, watch } from 'vue'
import { resolveAccount } from '../chain/ens/resolve.ts'
import { useLoaded } from '../ui/composables/useLoaded.ts'

interface AddressInput {
  text: string
  /** Always belongs to the present `text`. */
  address?: string
  error?: string
  /** Resolves the text at once, and from then on shows what is wrong with it. */
  settle(): Promise<void>
}

/** A field that takes an address or an ENS name. */
export function useAddressInput(chainId: () => number, initial = ''): AddressInput {
  const field: AddressInput = shallowReactive({ text: initial, address: undefined, error: undefined, settle })
  const text = computed(() => field.text.trim())
  /** The text as it was when the typing last paused. */
  const paused = shallowRef(text.value)
  watchDebounced(text, () => (paused.value = text.value), { debounce: 300 })
  const wasSubmitted = shallowRef(false)
  const resolved = useLoaded(
    () => (paused.value ? ([chainId(), paused.value] as const) : undefined),
    async ([chain, typed]) => ({ typed, address: await resolveAccount(chain, typed) }),
  )
  // Half an address is not a mistake yet.
  const looksFinished = computed(() => text.value.length >= 42 || /\.\w{3,}$/.test(text.value))

  watch(
    () =>
      [text.value, paused.value, resolved.value, resolved.error, wasSubmitted.value || looksFinished.value] as const,
    ([now, asked, answer, error, showsError]) => {
      field.address = answer?.typed === now && !error ? answer.address : undefined
      field.error = asked === now && showsError ? error : undefined
    },
    { flush: 'sync' },
  )

  async function settle(): Promise<void> {
    wasSubmitted.value = true
    paused.value = text.value
    await nextTick()
    await resolved.reload()
  }

  return field
}
