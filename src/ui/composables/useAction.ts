import { shallowReactive } from 'vue'
import { describeError, isCancelled } from '../../chain/wallet/errors.ts'

export interface Action<Args extends unknown[]> {
  busy: boolean
  /** A sentence for the user. Cancelling in the wallet is no error. */
  error?: string
  run(...args: Args): Promise<void>
}

/** What a button does, with the state that the page shows while and after it runs. */
export function useAction<Args extends unknown[]>(work: (...args: Args) => unknown): Action<Args> {
  const action: Action<Args> = shallowReactive({
    busy: false,
    error: undefined,
    async run(...args: Args) {
      if (action.busy) return
      action.busy = true
      action.error = undefined
      try {
        await work(...args)
      } catch (error) {
        if (!isCancelled(error)) action.error = describeError(error)
      } finally {
        action.busy = false
      }
    },
  })
  return action
}
