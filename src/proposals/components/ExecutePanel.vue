<script setup lang="ts">
import { computed } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import CostLine from '../../ui/components/CostLine.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { calls, transactionKeys, useProposals, type Room } from '../store.ts'
import { timeUntil } from '../rules/deadline.ts'
import { tickWords, waitWords } from '../wording.ts'

const props = defineProps<{ room: Room }>()
const [proposals, wallet] = [useProposals(), useWallet()]
const phase = computed(() => props.room.summary.phase)
const execute = useAction(() => proposals.execute(props.room))
const tx = computed(() =>
  wallet.account && !execute.busy
    ? calls.executeTransaction(props.room.ref.governor, props.room.content, wallet.account)
    : undefined,
)
</script>

<template>
  <NoticeBox v-if="phase === 'executed'" tone="good">This proposal has been executed.</NoticeBox>
  <NoticeBox v-else-if="phase === 'expired'" tone="warn">
    This proposal passed, but it expired before anyone executed it. Its actions need a new proposal.
  </NoticeBox>
  <NoticeBox v-else-if="phase === 'waiting'">
    This proposal passed. Anyone can execute it
    {{ waitWords(timeUntil(room.summary.executableAt, room), room.governor) }}; the wait gives those who disagree time
    to react.
  </NoticeBox>
  <section v-else-if="phase === 'ready'" class="card stack" data-testid="execute">
    <h2>Execute</h2>
    <p>This proposal passed. Anyone can now carry out its actions, and pays only the network fee.</p>
    <p v-if="room.summary.expiresAt" class="small muted">
      It expires if nobody does so by: {{ tickWords(room.summary.expiresAt, room.governor) }}.
    </p>
    <CostLine :chain-id="room.ref.chainId" :tx="tx" />
    <TransactionProgress :id="transactionKeys.execute(room.ref)" />
    <NoticeBox v-if="execute.error" tone="bad">{{ execute.error }}</NoticeBox>
    <button class="button primary" :aria-busy="execute.busy" @click="execute.run()">Execute</button>
  </section>
</template>
