import { onScopeDispose, shallowReactive } from 'vue'
import { chainName } from '../../chain/chains.ts'
import type { ListOptions, ListQuestion } from '../../chain/recipients/options.ts'
import { readList } from '../../chain/recipients/read-list.ts'
import type { Token } from '../../chain/token/token.ts'
import { useLoaded, type Loaded } from '../../ui/composables/useLoaded.ts'
import { previewList, type Preview } from './list.ts'
import { planJob, type Plan } from './plan.ts'

type Answers = Pick<ListOptions, 'amountForAll' | 'decimalMark' | 'roundDown'>
type Questions = { [Question in ListQuestion as Question['kind']]?: Question }

/** A list that has been entered and is not being paid yet. */
export interface Draft {
  /** Counts the lists entered. */
  edition: number
  /** What this list has asked so far. A question stays once it is answered, so that the answer can be changed. */
  questions: Questions
  answers: Answers
  /** The positions in the preview's `rows` of the payments to go on without. */
  skipped: number[]
  read: Loaded<{ preview?: Preview; problem?: string }>
  plan: Loaded<Plan>
  enter(list: Blob | undefined): void
  answer(answers: Answers): void
  leaveOutRefused(): void
}

export function useListDraft(token: Token, sender: string): Draft {
  const { chainId, address, symbol, name } = token
  const state = shallowReactive({
    edition: 0,
    questions: {} as Questions,
    answers: {} as Answers,
    skipped: [] as number[],
  })
  let list: Blob | undefined
  let reading: AbortController | undefined
  onScopeDispose(() => reading?.abort())

  const read: Draft['read'] = useLoaded(
    () => (state.edition > 0 && list ? { edition: state.edition, answers: state.answers, list } : undefined),
    async ({ answers, list }) => {
      reading?.abort()
      const { signal } = (reading = new AbortController())
      const options = { chainId, chainName: chainName(chainId), token: { address, symbol, name }, ...answers }
      const outcome = await readList(list, token.decimals, options, signal)
      const { question, problem } = outcome
      if (question && !signal.aborted) state.questions = { ...state.questions, [question.kind]: question }
      if (!outcome.list) return { problem }
      return { preview: previewList(outcome.list.recipients) }
    },
  )

  // Read once and not refreshed: if another tab finishes this list meanwhile, this one must not move on to a repeat.
  const plan = useLoaded(
    () => (read.value?.preview?.rows.length ? [read.value.preview.hash, state.skipped] : undefined),
    () => planJob(token, sender, read.value!.preview!, state.skipped),
  )

  function enter(entered: Blob | undefined): void {
    reading?.abort()
    list = entered
    // An answer about one list says nothing about the next.
    Object.assign(state, { edition: state.edition + 1, questions: {}, answers: {}, skipped: [] })
  }

  function answer(answers: Answers): void {
    // Another reading of the amounts rounds differently, so rounding has to be agreed to again.
    if ('decimalMark' in answers) state.questions = { ...state.questions, roundDown: undefined }
    state.answers = { ...state.answers, roundDown: undefined, ...answers }
    state.skipped = []
  }

  function leaveOutRefused(): void {
    state.skipped = [...state.skipped, ...(plan.value?.refused ?? [])]
  }

  return Object.assign(state, { read, plan, enter, answer, leaveOutRefused })
}
