<script setup lang="ts">
import { transactionKeys, type GovernorRef } from '../../proposals/exports/page.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { useAction } from '../../ui/composables/useAction.ts'

/** Makes a proposal with one press. The slot is its label. */
const props = defineProps<{ governor: GovernorRef; propose: () => Promise<void> }>()
const action = useAction(() => props.propose())
</script>

<template>
  <div class="stack tight">
    <div class="row">
      <button type="button" class="button small" :aria-busy="action.busy" @click="action.run()"><slot /></button>
    </div>
    <TransactionProgress v-if="action.busy" :id="transactionKeys.propose(governor)" />
    <NoticeBox v-if="action.error" tone="bad">{{ action.error }}</NoticeBox>
  </div>
</template>
