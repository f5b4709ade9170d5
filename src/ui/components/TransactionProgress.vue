<script setup lang="ts">
import { computed } from 'vue'
import { findChain } from '../../chain/chains.ts'
import { isSettled } from '../../chain/transactions/record.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import NoticeBox from './NoticeBox.vue'
import UserText from './UserText.vue'

/** Follows the transaction whose key in `useTransactions` is `id`. Shows nothing while there is none. */
const props = defineProps<{ id: string }>()
const transactions = useTransactions()
const record = computed(() => transactions.byKey(props.id))
const tones = { signing: 'info', pending: 'info', confirmed: 'good', reverted: 'bad', cancelled: 'warn' } as const

const sentence = computed(() => {
  if (!record.value) return ''
  const { status, spedUp, hash, maybeReplaced } = record.value
  return {
    signing: 'Waiting for you to confirm in your wallet.',
    pending: maybeReplaced
      ? 'Sent, but it may have been replaced. It could still go through, so check your wallet before you send it again.'
      : `${spedUp ? 'Sped up' : 'Sent'}. Waiting for the chain to confirm it.`,
    confirmed: spedUp ? 'Sped up in your wallet, and confirmed.' : 'Confirmed.',
    reverted: 'It failed on the chain. Only the fee was paid.',
    cancelled: hash ? 'Cancelled: your wallet replaced it with another transaction.' : 'Cancelled before it was sent.',
  }[status]
})
const explorerLink = computed(() => {
  const explorer = record.value?.hash && findChain(record.value.chainId)?.explorer
  return explorer ? `${explorer}/tx/${record.value?.hash}` : undefined
})
</script>

<template>
  <NoticeBox v-if="record" :tone="tones[record.status]" data-testid="transaction" :data-state="record.status">
    <p class="row nowrap">
      <strong class="grow"><UserText :text="record.label" /></strong>
      <span v-if="!isSettled(record)" class="spinner" />
    </p>
    <p>{{ sentence }}</p>
    <p class="row small">
      <a v-if="explorerLink" :href="explorerLink" target="_blank" rel="noreferrer">View in the explorer</a>
      <button type="button" class="link" @click="transactions.dismiss(id)">
        {{ isSettled(record) ? 'Dismiss' : 'Stop following it' }}
      </button>
      <span v-if="!isSettled(record)">That does not cancel it: only your wallet can.</span>
    </p>
  </NoticeBox>
</template>
