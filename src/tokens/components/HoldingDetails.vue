<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import type { Holding } from '../store.ts'
import TokenAmount from './TokenAmount.vue'

defineProps<{ token: Token; account: string; holding: Holding }>()
</script>

<template>
  <dl class="facts">
    <dt>Balance</dt>
    <dd data-testid="balance">
      <strong><TokenAmount :token="token" :amount="holding.balance" /></strong>
    </dd>
    <template v-if="holding.power !== undefined">
      <dt>Voting power</dt>
      <dd data-testid="voting-power"><TokenAmount :token="token" :amount="holding.power" /></dd>
    </template>
    <template v-if="holding.delegate && holding.delegate !== account">
      <dt>Delegated to</dt>
      <dd><AddressLabel :address="holding.delegate" :chain-id="token.chainId" /></dd>
    </template>
  </dl>
</template>
