<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import { useTokens } from '../store.ts'
import AddToWallet from './AddToWallet.vue'
import LoadProblem from './LoadProblem.vue'
import TokenDetails from './TokenDetails.vue'

const props = defineProps<{ token: Token }>()
const supply = useTokens().watchSupply(props.token)
</script>

<template>
  <section class="card stack" aria-label="About the token">
    <h2>About the token</h2>
    <LoadProblem :of="supply" />
    <TokenDetails v-if="supply.value" :token="token" :supply="supply.value" />
    <AddToWallet v-if="token.kind === 'erc20'" :token="token" />
  </section>
</template>
