<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { readHolding } from '../contracts/holdings.ts'
import { useTypedAccount } from '../useAddressInput.ts'
import AccountField from './AccountField.vue'
import HoldingDetails from './HoldingDetails.vue'
import LoadProblem from './LoadProblem.vue'

const props = defineProps<{ token: Token }>()
const account = useTypedAccount(() => props.token.chainId)
const holding = useLoaded(
  () => account.address,
  (address) => readHolding(props.token, address),
  { refreshMs: 10_000 },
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
      <HoldingDetails :token="token" :account="account.address" :holding="holding.value" />
    </div>
  </form>
</template>
