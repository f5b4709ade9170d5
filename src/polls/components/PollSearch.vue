<script setup lang="ts">
import { useTimeout } from '@vueuse/core'
import { onScopeDispose, shallowRef } from 'vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import ArchiveNotices from '../archive/ArchiveNotices.vue'
import type { ArchiveReport } from '../archive/report.ts'
import type { PollLink, PollRef } from '../protocol/link.ts'
import { usePolls } from '../store.ts'

const props = defineProps<{ target: PollRef }>()
const emit = defineEmits<{ found: [link: PollLink] }>()
const reports = shallowRef<ArchiveReport[]>([])
const problem = shallowRef<string>()
const isSlow = useTimeout(10_000)

const search = new AbortController()
onScopeDispose(() => search.abort())
usePolls()
  .resolve(props.target, search.signal, (found) => (reports.value = found))
  .then(
    (link) => emit('found', link),
    (error: Error) => (problem.value = error.message),
  )
</script>

<template>
  <div class="narrow stack" data-testid="poll-search">
    <EmptyState page loading title="Looking for this poll">
      This is a short link, so the poll’s text comes from the network. You can vote once it has arrived.
    </EmptyState>
    <NoticeBox v-if="problem" tone="bad">{{ problem }}</NoticeBox>
    <NoticeBox v-else-if="isSlow" tone="warn">
      The text has not arrived yet. The network may have forgotten it, or the poll may belong to another Hustings site.
      It comes back when anyone who has the poll opens Hustings. You can also ask for the link with the whole poll in
      it.
    </NoticeBox>
    <ArchiveNotices :reports="reports" />
  </div>
</template>
