import { computed, onScopeDispose, shallowRef, watch, type ComputedRef, type Ref } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { disk } from '../../storage/instances.ts'
import { useAction, type Action } from '../../ui/composables/useAction.ts'
import { download } from '../../ui/download.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { decodeJob, encodeJob, jobKey, listToCsv, unpaidRows, type Job } from './job.ts'
import { payJob, readFinalSent, readSent } from './pay.ts'

export interface Distribution {
  key: string
  /** Whether the disk has been read. */
  ready: Ref<boolean>
  job: Ref<Job | undefined>
  /** Whether each batch has been paid. Absent until the chain has said. */
  sent: ComputedRef<boolean[] | undefined>
  problem: ComputedRef<string | undefined>
  /** Set to stop after the batch under way. */
  pausing: Ref<boolean>
  /** Begins the given job, or resumes the present one. */
  pay: Action<[fresh?: Job]>
  /** Saves the unpaid rows as a file, unless some of them may yet be paid. */
  downloadUnpaid: Action<[]>
  forget: Action<[]>
}

/** Keeps a second tab from paying a fee for batches that the distributor would refuse as repeats. */
async function alone(name: string, work: () => Promise<void>): Promise<void> {
  // A page served over plain HTTP has no locks.
  if (!navigator.locks) return work()
  await navigator.locks.request(name, { ifAvailable: true }, (lock) => {
    if (!lock) throw new Error('This list is being sent in another tab, or a request is still open in your wallet.')
    return work()
  })
}

/** One sender's distribution of one token. Sending stops with the component, after the batch under way. */
export function useDistribution(token: Token, sender: string): Distribution {
  const transactions = useTransactions()
  const key = jobKey(token, sender)
  const [ready, pausing] = [shallowRef(false), shallowRef(false)]
  const job = shallowRef<Job>()
  const nameOf = (one: Job | undefined): string | undefined => one && `${one.hash}/${one.round}`
  const load = async (): Promise<Job | undefined> => decodeJob(await disk.get(key), token, sender)
  void load().then((stored) => ([job.value, ready.value] = [stored, true]))

  const onChain = useLoaded(
    () => nameOf(job.value),
    async () => job.value && readSent(job.value),
    { refreshMs: 4000 },
  )
  watch(() => transactions.byKey(key)?.status === 'confirmed', onChain.reload)

  const pay = useAction((fresh?: Job) =>
    alone(key, async () => {
      pausing.value = false
      downloadUnpaid.error = undefined
      if (fresh) {
        const other = await load()
        if (other && nameOf(other) !== nameOf(fresh) && (await readSent(other)).includes(false)) {
          job.value = other
          throw new Error('Another tab began this other list. Finish or discard it before you send yours.')
        }
        await disk.put(key, encodeJob(fresh))
        job.value = fresh
      }
      if (!job.value) return
      await payJob(token, job.value, { wanted: () => !pausing.value, onProgress: (sent) => (onChain.value = sent) })
    }),
  )

  const downloadUnpaid = useAction(() =>
    alone(key, async () => {
      const current = job.value
      if (!current) return
      const sent = await readFinalSent(current)
      onChain.value = sent
      const rows = unpaidRows(current, sent)
      if (rows.length > 0) download('unpaid.csv', 'text/csv', [listToCsv(rows, token.decimals)])
    }),
  )

  const forget = useAction(() =>
    alone(key, async () => {
      if (nameOf(await load()) === nameOf(job.value)) await disk.remove([key])
      transactions.dismiss(key)
      pay.error = downloadUnpaid.error = undefined
      job.value = await load()
    }),
  )

  onScopeDispose(() => (pausing.value = true))
  const problem = computed(() => forget.error ?? pay.error ?? onChain.error)
  return { key, ready, job, sent: computed(() => onChain.value), problem, pausing, pay, downloadUnpaid, forget }
}
