import { computed, onScopeDispose, shallowRef, watch, type ComputedRef, type Ref } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { isSettled } from '../../chain/transactions/record.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { disk } from '../../storage/instances.ts'
import { useAction, type Action } from '../../ui/composables/useAction.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { download } from '../../ui/download.ts'
import { useListDraft, type Draft } from './draft.ts'
import { decodeJob, encodeJob, jobKey, listToCsv, skippedRows, unpaidRows, withRowsLeftOut, type Job } from './job.ts'
import { payJob, readFinalSent, readSent } from './pay.ts'
import { BatchRefusedError } from './refusals.ts'

export interface Distribution {
  key: string
  /** Whether the disk has been read. */
  ready: Ref<boolean>
  draft: Draft
  job: Ref<Job | undefined>
  /** Whether each batch has been paid. Absent until the chain has said. */
  sent: ComputedRef<boolean[] | undefined>
  /** Whether the transaction on show may yet be mined. */
  isUnsettled: ComputedRef<boolean>
  problem: ComputedRef<string | undefined>
  /** The positions of the job's rows at which sending has stopped, because the token refuses them. */
  refused: Ref<number[]>
  /** Set to stop after the batch under way. */
  pausing: Ref<boolean>
  /** Begins the given job, or resumes the present one. */
  pay: Action<[fresh?: Job]>
  payWithoutRefused(): Promise<void>
  /** Saves the unpaid rows as a file, with those left out, unless some of them may yet be paid. */
  downloadUnpaid: Action<[]>
  forget: Action<[]>
}

/** Keeps a second tab from paying a fee for batches that the distributor would refuse as repeats. */
async function withTabLock(name: string, work: () => Promise<void>): Promise<void> {
  // A page served over plain HTTP has no locks.
  if (!navigator.locks) return work()
  await navigator.locks.request(name, { ifAvailable: true }, (lock) => {
    if (!lock) throw new Error('This list is being sent in another tab, or a request is still open in your wallet.')
    return work()
  })
}

const nameOf = (job: Job | undefined): string | undefined => job && `${job.hash}/${job.round}`

/** The same job, leaving out also the rows that another tab has left out. */
function withSkipsOf(other: Job | undefined, job: Job): Job {
  const skipped = new Set([...(job.skipped ?? []), ...(nameOf(other) === nameOf(job) ? (other?.skipped ?? []) : [])])
  return skipped.size > (job.skipped?.length ?? 0) ? { ...job, skipped: [...skipped] } : job
}

/** One sender's distribution of one token. Sending stops with its effect scope, after the batch under way. */
export function createDistribution(token: Token, sender: string): Distribution {
  const transactions = useTransactions()
  const key = jobKey(token, sender)
  const ready = shallowRef(false)
  const pausing = shallowRef(false)
  const job = shallowRef<Job>()
  const refused = shallowRef<number[]>([])
  const draft = useListDraft(token, sender)
  watch(
    () => nameOf(job.value),
    () => draft.enter(undefined),
  )

  const load = async (): Promise<Job | undefined> => decodeJob(await disk.get(key), token, sender)
  void load().then((stored) => {
    job.value = stored
    ready.value = true
  })

  const onChain = useLoaded(
    () => nameOf(job.value),
    async () => {
      const stored = await load()
      job.value &&= withSkipsOf(stored, job.value)
      return job.value && readSent(job.value)
    },
    { refreshMs: 4000 },
  )
  watch(() => transactions.byKey(key)?.status === 'confirmed', onChain.reload)

  const pay = useAction((fresh?: Job) =>
    withTabLock(key, async () => {
      pausing.value = false
      downloadUnpaid.error = undefined
      refused.value = []
      const other = await load()
      if (fresh && other && nameOf(other) !== nameOf(fresh) && (await readSent(other)).includes(false)) {
        job.value = other
        throw new Error('Another tab began this other list. Finish or discard it before you send yours.')
      }
      const chosen = fresh ?? job.value
      if (!chosen) return
      const current = withSkipsOf(other, chosen)
      if (fresh) await disk.put(key, encodeJob(current))
      job.value = current
      try {
        await payJob(token, current, { wanted: () => !pausing.value, onProgress: (sent) => (onChain.value = sent) })
      } catch (error) {
        if (error instanceof BatchRefusedError) refused.value = error.positions
        throw error
      }
    }),
  )

  async function payWithoutRefused(): Promise<void> {
    if (job.value) await pay.run(withRowsLeftOut(job.value, refused.value))
  }

  const downloadUnpaid = useAction(() =>
    withTabLock(key, async () => {
      const current = job.value
      if (!current) return
      const sent = await readFinalSent(current, transactions.unmined(token.chainId, sender))
      onChain.value = sent
      const rows = [...unpaidRows(current, sent), ...skippedRows(current)]
      if (rows.length > 0) download('unpaid.csv', 'text/csv', [listToCsv(rows, token.decimals)])
    }),
  )

  const forget = useAction(() =>
    withTabLock(key, async () => {
      if (nameOf(await load()) === nameOf(job.value)) await disk.remove([key])
      transactions.dismiss(key)
      pay.error = undefined
      downloadUnpaid.error = undefined
      refused.value = []
      job.value = await load()
    }),
  )

  onScopeDispose(() => (pausing.value = true))
  return {
    key,
    ready,
    draft,
    job,
    sent: computed(() => onChain.value),
    isUnsettled: computed(() => transactions.records.some((record) => record.key === key && !isSettled(record))),
    problem: computed(() => forget.error ?? pay.error ?? onChain.error),
    refused,
    pausing,
    pay,
    payWithoutRefused,
    downloadUnpaid,
    forget,
  }
}
