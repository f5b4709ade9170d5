<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import { useTokens } from '../store.ts'
import { useAddressInput } from '../useAddressInput.ts'
import AccountField from './AccountField.vue'
import LookedUpHolding from './LookedUpHolding.vue'

const props = defineProps<{ token: Token }>()
const tokens = useTokens()
const account = useAddressInput(() => props.token.chainId)

async function lookUp(): Promise<void> {
  await account.settle()
  await tokens.refresh(props.token)
}
</script>

<template>
  <form class="card stack" aria-label="Look up a balance" @submit.prevent="lookUp">
    <AccountField
      v-model="account.text"
      label="Balance of any address"
      :chain-id="token.chainId"
      :error="account.error"
    />
    <LookedUpHolding v-if="account.address" :key="account.address" :token="token" :account="account.address" />
  </form>
</template>
