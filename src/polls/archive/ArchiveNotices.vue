<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { ArchiveProblem, ArchiveReport } from './report.ts'

defineProps<{ reports: ArchiveReport[] }>()

const problems: Record<ArchiveProblem, string> = {
  unreachable: 'An archive could not be reached.',
  'too-large': 'An archive’s file is too large, so it was not used.',
  damaged: 'An archive’s file is damaged or cut short, so it was not used.',
  foreign: 'An archive’s file belongs to another poll, so it was not used.',
  altered: 'An archive’s file has been altered, so it was not used.',
}
</script>

<template>
  <NoticeBox
    v-for="{ url, problem, detail } in reports"
    :key="url"
    :tone="problem ? 'warn' : 'info'"
    data-testid="archive"
    :data-problem="problem"
  >
    <p>
      {{ problem ? problems[problem] : 'Your browser read this poll from an archive, and checked its signatures.' }}
    </p>
    <p v-if="detail && problem !== 'damaged'" class="small">{{ detail }}</p>
    <p class="small file">{{ url }}</p>
  </NoticeBox>
</template>

<style scoped>
.file {
  overflow-wrap: anywhere;
}
</style>
