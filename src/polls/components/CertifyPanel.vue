<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { counted } from '../../ui/format/text.ts'
import type { PollLink } from '../protocol/link.ts'
import { isPassing, mayAttest } from '../rules/result.ts'
import { usePolls, type PollView } from '../store.ts'
import SigningProgress from './SigningProgress.vue'

const props = defineProps<{ link: PollLink; view: PollView }>()
const polls = usePolls()
const ids = shallowRef<string[]>([])
const certify = useAction(async (adopt: boolean) => (ids.value = await polls.certify(props.link, { adopt })))

const result = computed(() => props.view.result)
const notYet = computed(() => result.value.doubts.some((doubt) => isPassing(doubt) || doubt.kind === 'sealed'))
/** Signing asks the RPCs again, so their last disagreement does not decide what is on offer. */
const isWhole = computed(() =>
  mayAttest({ ...result.value, doubts: result.value.doubts.filter(({ kind }) => kind !== 'rpcs') }),
)
/** Whether a new signature would say anything that the record does not. */
const isNeeded = computed(() => {
  const { phase, record, counted } = result.value
  if (phase === 'certified') return false
  if (isWhole.value || phase === 'disputed' || !record) return true
  return counted.some(({ entry }) => !record.roll.has(entry.value.digest))
})
const canAdopt = computed(() => result.value.contested.length > 0 && !result.value.witnesses.some(({ named }) => named))
const label = computed(() => {
  if (result.value.seal?.unchecked) return 'Waiting for the ballots to open…'
  if (notYet.value) return 'Waiting for the last ballots…'
  if (!isWhole.value) return 'Sign a partial certificate'
  return result.value.trusted.some(({ certificate }) => !certificate.witness) ? 'Certify again' : 'Certify'
})
</script>

<template>
  <section v-if="isNeeded || canAdopt || ids.length > 0" class="card stack" data-testid="certify">
    <h2>Certify the result</h2>
    <SigningProgress :ids="ids" :view="view" />
    <template v-if="isNeeded || canAdopt">
      <p class="muted">
        One free signature records which ballots counted. Browsers then keep that record on the network, so people who
        come later still see the result. If you leave out a ballot that someone holds, they see it as disputed.
      </p>
      <NoticeBox v-if="!isWhole && !notYet" tone="warn">
        Your browser did not see the whole poll, so you can sign only a partial certificate. It keeps the ballots on the
        network, and leaves the result incomplete, with no winner.
      </NoticeBox>
      <p v-if="canAdopt" class="muted">
        Others have sent {{ counted(result.contested.length, 'ballot') }} again, and say that you left
        {{ result.contested.length === 1 ? 'it' : 'them' }} out. You cannot check that. Ballots that you adopt count,
        and are labelled as adopted.
      </p>
      <NoticeBox v-if="certify.error" tone="bad">{{ certify.error }}</NoticeBox>
      <RefusalNotice />
      <button
        v-if="canAdopt"
        class="button primary"
        :disabled="notYet"
        :aria-busy="certify.busy"
        @click="certify.run(true)"
      >
        Adopt {{ counted(result.contested.length, 'ballot') }}
      </button>
      <button
        v-if="isNeeded"
        class="button"
        :class="{ primary: !canAdopt }"
        :disabled="notYet"
        :aria-busy="certify.busy"
        @click="certify.run(false)"
      >
        {{ label }}
      </button>
    </template>
  </section>
</template>
