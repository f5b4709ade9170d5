<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { transactionKeys, useProposals, type Room } from '../store.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import CommitDialog from './CommitDialog.vue'

const props = defineProps<{ room: Room }>()
const proposals = useProposals()
const ready = computed(() => props.room.prediction.ready)
/** Fixed when the review opens, so that what is paid for is what was shown. */
const reviewed = shallowRef<DecodedBallot[]>()
const interrupted = shallowRef(false)

const commit = useAction(async (ballots: DecodedBallot[]) => {
  reviewed.value = undefined
  interrupted.value = true
  interrupted.value = !(await proposals.commitVotes(props.room, ballots))
})
</script>

<template>
  <section class="card stack" data-testid="commit">
    <h2>Commit ballots</h2>
    <p v-if="ready.length > 0">
      <strong>{{ counted(ready.length, 'ballot') }}</strong> will not count until committed to the chain. Anyone can do
      that for everybody, and pays the network fee.
    </p>
    <p v-else class="muted">No ballot that this browser has seen is waiting to be committed.</p>
    <TransactionProgress :id="transactionKeys.commit(room.ref)" />
    <NoticeBox v-if="commit.error" tone="bad">{{ commit.error }}</NoticeBox>
    <button v-if="ready.length > 0" class="button primary" :disabled="commit.busy" @click="reviewed = ready">
      {{ commit.busy ? 'Committing…' : interrupted ? 'Resume committing' : 'Review and commit' }}
    </button>
    <CommitDialog v-if="reviewed" :room="room" :ballots="reviewed" @commit="commit.run" @close="reviewed = undefined" />
  </section>
</template>
