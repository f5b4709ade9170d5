<script setup lang="ts">
import { computed } from 'vue'
import { useWaku } from '../../waku/store.ts'
import type { Content } from '../protocol/content.ts'
import type { Timed } from '../rules/deadline.ts'
import { phaseWords, shownPhase, stageWords } from '../wording.ts'

const props = defineProps<{ proposal: Timed & { content: Content } }>()
const waku = useWaku()
const hasActions = computed(() => props.proposal.content.actions.length > 0)
const phase = computed(() => shownPhase(props.proposal.summary, hasActions.value))
const words = computed(() => {
  // The time comes from the chain. This only repaints it each second.
  void waku.now
  return stageWords(props.proposal, hasActions.value)
})
</script>

<template>
  <span class="row" data-testid="stage" :data-phase="phase">
    <span class="badge" :class="phaseWords[phase].tone">{{ phaseWords[phase].name }}</span>
    {{ words }}
  </span>
</template>
