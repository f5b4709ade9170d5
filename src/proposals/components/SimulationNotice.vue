<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { toRef } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import type { Action } from '../protocol/content.ts'
import { useProposals, type Governor } from '../store.ts'

/** What would happen if the treasury carried out these actions now. */
const props = defineProps<{ governor: Governor; actions: Action[] }>()
const proposals = useProposals()
const settled = refDebounced(toRef(props, 'actions'), 250)
const trial = useLoaded(
  () => settled.value,
  (actions) => proposals.simulate({ chainId: props.governor.chainId, governor: props.governor.address }, actions),
  { refreshMs: 30_000 },
)
</script>

<template>
  <div class="stack tight" data-testid="simulation">
    <NoticeBox v-if="trial.error" tone="warn">
      The actions could not be tried. {{ trial.error }}
      <button type="button" class="link" @click="trial.reload">Try again</button>
    </NoticeBox>
    <p v-else-if="!trial.value" class="row muted"><span class="spinner" />Trying the actions</p>
    <template v-else>
      <NoticeBox v-if="trial.value.failure" tone="warn">
        <strong>Action {{ trial.value.failure.index + 1 }} would fail now.</strong>
        {{ ' ' }}<UserText :text="trial.value.failure.reason" />
        <button type="button" class="link again" @click="trial.reload">Try again</button>
      </NoticeBox>
      <p v-else class="small muted">
        In a trial on the newest block, every action works. The chain may change meanwhile.
      </p>
      <p v-if="!trial.value.inOrder" class="small muted">
        Your RPC cannot run actions one after another, so each was tried alone, without the effects of those before it.
      </p>
    </template>
  </div>
</template>

<style scoped>
.again {
  margin-inline-start: var(--space-2);
}
</style>
