<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { Lock } from '../rules/payment-lock.ts'
import { lockWords } from '../wording.ts'

defineProps<{ token: Token; lock?: Lock }>()
</script>

<template>
  <NoticeBox v-if="lock" :tone="lock.kind === 'locked' ? 'bad' : 'warn'">{{ lockWords(lock, token) }}</NoticeBox>
</template>
