<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import DeliverySteps from '../../ui/components/DeliverySteps.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useWaku } from '../../waku/store.ts'
import type { PollLink } from '../protocol/link.ts'
import type { Result } from '../rules/result.ts'
import { usePolls } from '../store.ts'

const props = defineProps<{ link: PollLink; result: Result }>()
const [polls, waku] = [usePolls(), useWaku()]
const ids = shallowRef<string[]>([])
/** The part that has come least far. */
const letter = computed(() => {
  const parts = ids.value.map((id) => waku.outbox.get(id))
  const behind = parts.findIndex((part) => part?.state !== 'stored')
  return parts.at(behind)
})
const certify = useAction(async () => (ids.value = await polls.certify(props.link)))
/** These doubts pass with time. The others may never, and must not keep an author from certifying. */
const notYet = computed(() => props.result.doubts.some(({ kind }) => kind === 'loading' || kind === 'settling'))
</script>

<template>
  <section v-if="result.phase !== 'certified' || letter" class="card stack" data-testid="certify">
    <h2>Certify the result</h2>
    <DeliverySteps v-if="letter" :state="letter.state" :problem="letter.problem" />
    <template v-if="result.phase !== 'certified'">
      <p class="muted">
        One free signature records which ballots counted. Browsers then keep that record on the network, so people who
        come later still see the result. If you leave out a ballot that someone holds, they see it as disputed.
      </p>
      <NoticeBox v-if="result.doubts.length > 0 && !notYet" tone="warn">
        Your own view is incomplete, so your certificate could leave ballots out.
      </NoticeBox>
      <NoticeBox v-if="certify.error" tone="bad">{{ certify.error }}</NoticeBox>
      <button class="button primary" :disabled="notYet" :aria-busy="certify.busy" @click="certify.run()">
        {{ notYet ? 'Waiting for the last ballots…' : result.record ? 'Certify again' : 'Certify' }}
      </button>
    </template>
  </section>
</template>
