import type { PollTerms } from '../protocol/poll.ts'
import PickChoice from './PickChoice.vue'
import RankChoice from './RankChoice.vue'
import SplitChoice from './SplitChoice.vue'

export const choiceInputs = {
  single: PickChoice,
  approval: PickChoice,
  ranked: RankChoice,
  copeland: RankChoice,
  split: SplitChoice,
  quadratic: SplitChoice,
}

export function emptyChoice({ method, answers }: PollTerms): number[] {
  return choiceInputs[method] === SplitChoice ? answers.map(() => 0) : []
}
