<script setup lang="ts">
import { displayAddress, shortAddress } from '../../chain/address.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import CopyButton from '../../ui/components/CopyButton.vue'
import { tokenWords } from '../../ui/format/token-amount.ts'
import type { Governor } from '../governor/governor.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { readTreasury } from '../governor/treasury.ts'
import { currencyOf } from '../wording.ts'

const props = defineProps<{ governor: Governor }>()
const known = useKnownTokens()
const currency = currencyOf(props.governor.chainId)
const holdings = useLoaded(
  () => known.tokens.filter(({ chainId }) => chainId === props.governor.chainId).map(({ address }) => address),
  (others) => readTreasury(props.governor, others),
  { refreshMs: 15_000 },
)
</script>

<template>
  <section class="card stack" data-testid="treasury">
    <h2>Treasury</h2>
    <ul v-if="holdings.value" class="list">
      <li v-for="{ address, reading } in holdings.value" :key="address ?? ''" class="row spread">
        <strong v-if="reading.known" class="number">
          <bdi>{{ tokenWords(reading.value.amount, reading.value.token ?? currency) }}</bdi>
        </strong>
        <strong v-else>Unknown</strong>
        <span class="small muted" dir="ltr">{{ address ? shortAddress(address) : currency.name }}</span>
        <span v-if="!reading.known" class="small muted">{{ reading.cause }}</span>
      </li>
    </ul>
    <p v-else class="row muted"><span class="spinner" />Reading its balances</p>
    <div>
      <h3>The treasury’s address</h3>
      <p class="mono small" dir="ltr" data-testid="treasury-address">{{ displayAddress(governor.address) }}</p>
    </div>
    <div class="row"><CopyButton :text="displayAddress(governor.address)" label="Copy address" class="small" /></div>
    <p class="small muted">
      Anyone can pay into this address, on this chain only. Only a proposal that passes can spend from it. Other tokens
      show here once you have added their spaces.
    </p>
  </section>
</template>

<style scoped>
.list > li {
  padding-block: var(--space-2);
}
</style>
