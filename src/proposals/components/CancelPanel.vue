<script setup lang="ts">
import { shallowRef } from 'vue'
import CostLine from '../../ui/components/CostLine.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { calls, transactionKeys, useProposals, type Room } from '../store.ts'

/** For the author of an open proposal. */
const props = defineProps<{ room: Room }>()
const proposals = useProposals()
const asking = shallowRef(false)
const cancel = useAction(() => {
  asking.value = false
  return proposals.cancel(props.room)
})
</script>

<template>
  <section class="card stack">
    <h2>Your proposal</h2>
    <p class="muted">As its author, you can cancel it until voting ends.</p>
    <TransactionProgress :id="transactionKeys.cancel(room.ref)" />
    <NoticeBox v-if="cancel.error" tone="bad">{{ cancel.error }}</NoticeBox>
    <button class="button" :disabled="cancel.busy" @click="asking = true">Cancel the proposal</button>
    <ModalDialog v-if="asking" title="Cancel this proposal?" @close="asking = false">
      <p>Voting ends at once, and nothing is executed. This cannot be undone.</p>
      <CostLine
        :chain-id="room.ref.chainId"
        :tx="calls.cancelTransaction(room.ref.governor, room.content, room.summary.proposer)"
      />
      <button class="button primary" @click="cancel.run()">Yes, cancel it</button>
    </ModalDialog>
  </section>
</template>
