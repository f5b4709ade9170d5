<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import type { Withdrawal } from '../protocol/withdrawal.ts'

defineProps<{ withdrawal: Withdrawal; inTime: boolean }>()
</script>

<template>
  <NoticeBox tone="warn" data-testid="withdrawal">
    <p v-if="inTime"><strong>The author withdrew this poll.</strong> Its ballots stay visible, and decide nothing.</p>
    <p v-else>
      <strong>The author says that this poll was withdrawn.</strong> Your browser cannot tell whether that was before
      the close.
    </p>
    <p><UserText :text="withdrawal.reason" /></p>
    <RouterLink v-if="withdrawal.replacement" :to="`/poll/${withdrawal.replacement}`">Go to its replacement</RouterLink>
  </NoticeBox>
</template>
