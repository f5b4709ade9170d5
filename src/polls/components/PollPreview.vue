<script setup lang="ts">
import { shallowRef } from 'vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import SafeMarkdown from '../../ui/components/SafeMarkdown.vue'
import { formatMoment } from '../../ui/format/time.ts'
import { sourceWords } from '../electorate/wording.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollDraft, ResolvedSource } from '../rules/poll-form.ts'
import { methodWords, weightWords, type Units } from '../wording.ts'
import { choiceInputs, emptyChoice } from './choice-inputs.ts'
import PollRules from './PollRules.vue'

const props = defineProps<{ draft: PollDraft; token?: Units; sources?: ResolvedSource[] }>()
defineEmits<{ close: [] }>()
/** What is fixed only at signing is blank. Nothing here shows it. */
const poll: PollTerms = {
  ...props.draft,
  sources: undefined,
  app: '',
  owner: '',
  timestamp: 0,
  block: 0,
  blockHash: '',
  timepoint: 0n,
}
const units = poll.units ?? props.token
const choice = shallowRef(emptyChoice(poll))
</script>

<template>
  <ModalDialog title="Preview" @close="$emit('close')">
    <p class="small muted">
      Voting is from {{ poll.startTime ? formatMoment(poll.startTime) : 'the moment you sign' }} until
      {{ formatMoment(poll.endTime) }}.
    </p>
    <h3 dir="auto">{{ poll.question }}</h3>
    <SafeMarkdown v-if="poll.description" :text="poll.description" />
    <fieldset class="stack tight">
      <legend>{{ methodWords[poll.method].prompt }}</legend>
      <component :is="choiceInputs[poll.method]" v-model="choice" :poll="poll" />
    </fieldset>
    <PollRules :poll="poll" :token="units" :summed="!!sources" />
    <ul v-if="sources" class="list small">
      <li v-for="({ source, symbol }, index) in sources" :key="index">
        <bdi>{{ sourceWords(source, symbol) }}</bdi>
      </li>
    </ul>
    <p v-if="poll.quorum > 0n" class="small">
      The quorum is <bdi>{{ weightWords(poll, poll.quorum, units) }}</bdi>.
    </p>
  </ModalDialog>
</template>
