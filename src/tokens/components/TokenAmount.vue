<script setup lang="ts">
import { formatAmount } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import UserText from '../../ui/components/UserText.vue'
import { exactAmount } from '../rules/token-actions.ts'

defineProps<{ token: Token; amount: bigint; exact?: boolean }>()
</script>

<template>
  <span class="number" :title="exact ? undefined : exactAmount(amount, token)">
    {{ formatAmount(amount, token.decimals, { maxFraction: exact ? token.decimals : 4 }) }}
    <UserText :text="token.symbol" />
  </span>
</template>
