<script setup lang="ts">
import { computed } from 'vue'
import { useRoute } from 'vue-router'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatSpan } from '../../ui/format/time.ts'
import UserText from '../../ui/components/UserText.vue'
import { useWaku } from '../../waku/store.ts'
import { proposalPath } from '../protocol/link.ts'
import { useProposals } from '../store.ts'

const [proposals, waku, route] = [useProposals(), useWaku(), useRoute()]
const urgent = computed(() => proposals.urgentBallots(waku.now))

function state(leftMs: number | undefined): string {
  if (leftMs === undefined) return 'may not be committed: the chain cannot be read, and the deadline is near or past.'
  return `is not committed yet, and voting ends ${leftMs < 1000 ? 'at any moment' : `in about ${formatSpan(leftMs)}`}.`
}
</script>

<template>
  <NoticeBox
    v-for="{ ref, voter, question, leftMs } in urgent"
    :key="proposalPath(ref) + voter"
    tone="warn"
    aria-live="off"
    data-testid="uncommitted-banner"
  >
    Your ballot on “<UserText :text="question" />” {{ state(leftMs) }} An uncommitted ballot does not count.
    <RouterLink v-if="route.path !== proposalPath(ref)" :to="proposalPath(ref)">Make it count</RouterLink>
  </NoticeBox>
</template>
