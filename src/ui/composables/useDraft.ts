import { shallowReactive, watch } from 'vue'
import { secretDisk } from '../../storage/instances.ts'

export interface Draft {
  /** Whether the form holds what an earlier visit left in it. */
  restored: boolean
  /** Empties the form. */
  discard(): void
  /** For a form that has been sent: the next visit finds it empty. */
  forget(): void
}

/**
 * Keeps what is typed into a form through a reload or a visit to another page. `read` gives plain data. A draft counts
 * as a secret, since it may become a private poll.
 */
export function useDraft<T>(name: string, read: () => T, write: (draft: T) => void): Draft {
  const key = `draft/${name}`
  const typed = (): string => JSON.stringify(read())
  const empty = typed()
  let isForgotten = false

  const draft: Draft = shallowReactive({
    restored: false,
    discard() {
      write(JSON.parse(empty))
      draft.restored = false
      draft.forget()
    },
    forget() {
      isForgotten = true
      void secretDisk.remove([key])
    },
  })
  watch(typed, (json) => {
    if (json === empty) void secretDisk.remove([key])
    else void secretDisk.put(key, JSON.parse(json))
  })
  void secretDisk.get<T>(key).then((saved) => {
    if (!saved || isForgotten || typed() !== empty) return
    write(saved)
    draft.restored = true
  })
  return draft
}
