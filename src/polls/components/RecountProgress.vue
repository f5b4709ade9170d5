<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'

defineProps<{ signer: 'author' | 'witness'; checked: number; ballots: number }>()
</script>

<template>
  <NoticeBox data-testid="recounting">
    <p>These are the totals that the {{ signer }} signed. Your browser is checking the ballots behind them.</p>
    <progress aria-label="Ballots checked" :max="ballots" :value="Math.min(checked, ballots)" />
    <p class="small">{{ Math.min(checked, ballots).toLocaleString() }} of {{ counted(ballots, 'ballot') }}</p>
  </NoticeBox>
</template>
