<script setup lang="ts">
import type { Token } from '../../chain/token.ts'
import AddressLabel from '../../ui/AddressLabel.vue'
import { useLoaded } from '../../ui/loaded.ts'
import { readHolding } from '../holdings.ts'
import { refreshing } from '../refresh.ts'
import { useTypedAccount } from '../typed.ts'
import AccountField from './AccountField.vue'
import HoldingFacts from './HoldingFacts.vue'
import LoadProblem from './LoadProblem.vue'

const props = defineProps<{ token: Token }>()
const account = useTypedAccount(() => props.token.chainId)
const holding = refreshing(
  useLoaded(
    () => account.address,
    (address) => readHolding(props.token, address),
  ),
)
</script>

<template>
  <form class="card stack" aria-label="Look up a balance" @submit.prevent="account.settle().then(holding.reload)">
    <AccountField
      v-model="account.text"
      label="Balance of any address"
      :chain-id="token.chainId"
      :error="account.error"
    />
    <LoadProblem :of="holding" />
    <div v-if="account.address && holding.value" class="stack tight" role="status">
      <p><AddressLabel :address="account.address" :chain-id="token.chainId" /></p>
      <HoldingFacts :token="token" :account="account.address" :holding="holding.value" />
    </div>
  </form>
</template>
