<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useTokens } from '../store.ts'
import JobProgress from './JobProgress.vue'
import ListField from './ListField.vue'
import ListPreview from './ListPreview.vue'
import ListQuestions from './ListQuestions.vue'

/** Render it anew for another sender. */
const props = defineProps<{ token: Token; sender: string }>()
const distribution = useTokens().watchDistribution(props.token, props.sender)
const { ready, draft, job, problem, refused, pay, payWithoutRefused } = distribution
const { read } = draft
</script>

<template>
  <JobProgress v-if="job" :token="token" :job="job" :distribution="distribution" />
  <template v-else-if="ready">
    <ListField :error="read.error ?? read.value?.problem" @list="draft.enter" />
    <div v-if="read.error" class="row">
      <button type="button" class="button small" :aria-busy="read.loading" @click="read.reload">Try again</button>
    </div>
    <ListQuestions :key="draft.edition" :token="token" :draft="draft" />
    <ListPreview
      v-if="read.value?.preview"
      :token="token"
      :preview="read.value.preview"
      :draft="draft"
      @start="pay.run"
    />
    <p v-else-if="read.loading" class="row muted" role="status"><span class="spinner" />Reading the list…</p>
  </template>
  <NoticeBox v-if="problem" tone="bad">
    <p>{{ problem }}</p>
    <button v-if="refused.length > 0" type="button" class="link" @click="payWithoutRefused">
      Go on without {{ refused.length === 1 ? 'it' : 'them' }}
    </button>
  </NoticeBox>
</template>
