<script setup lang="ts">
import { shallowRef, watch } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useDistribution } from '../distribution/distribution.ts'
import { readList } from '../distribution/read-list.ts'
import JobProgress from './JobProgress.vue'
import ListField from './ListField.vue'
import ListPreview from './ListPreview.vue'

/** Render it anew for another sender. */
const props = defineProps<{ token: Token; sender: string }>()
const distribution = useDistribution(props.token, props.sender)
const { ready, job, problem, pay } = distribution

let edition = 0
const list = shallowRef<{ edition: number; blob: Blob }>()
const preview = useLoaded(
  () => list.value,
  ({ blob }) => readList(blob, props.token.decimals),
)
function take(blob: Blob | undefined): void {
  list.value = blob && { edition: ++edition, blob }
}
watch(job, () => take(undefined))
</script>

<template>
  <JobProgress v-if="job" :token="token" :job="job" :distribution="distribution" />
  <template v-else-if="ready">
    <ListField :error="preview.error" @list="take" />
    <ListPreview v-if="preview.value" :token="token" :sender="sender" :preview="preview.value" @start="pay.run" />
    <p v-else-if="preview.loading" class="row muted" role="status"><span class="spinner" />Reading the list…</p>
  </template>
  <NoticeBox v-if="problem" tone="bad">{{ problem }}</NoticeBox>
</template>
