<script setup lang="ts">
import { computed } from 'vue'
import { displayAddress, shortAddress } from '../../chain/address.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import CopyButton from '../../ui/components/CopyButton.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { useProposals, type Governor } from '../store.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { leastOutside, treasuryLock } from '../rules/treasury-lock.ts'
import { currencyOf } from '../wording.ts'

const props = defineProps<{ governor: Governor }>()
const [proposals, known] = [useProposals(), useKnownTokens()]
const currency = currencyOf(props.governor.chainId)
const holdings = useLoaded(
  () => known.tokens.filter(({ chainId }) => chainId === props.governor.chainId).map(({ address }) => address),
  (others) => proposals.readTreasury(props.governor, others),
  { refreshMs: 15_000 },
)
const split = useLoaded(
  () => props.governor.address,
  () => proposals.readTokenSplit(props.governor),
  { refreshMs: 15_000 },
)
const lock = computed(() => split.value && treasuryLock(props.governor, split.value))
</script>

<template>
  <section class="card stack" data-testid="treasury">
    <h2>Treasury</h2>
    <ul v-if="holdings.value" class="list">
      <li v-for="{ address, balance } in holdings.value" :key="address ?? ''" class="row spread">
        <strong v-if="balance.known" class="number">
          <bdi>{{ tokenWords(balance.value.amount, balance.value.token ?? currency) }}</bdi>
        </strong>
        <strong v-else>Unknown</strong>
        <span class="small muted" dir="ltr">{{ address ? shortAddress(address) : currency.name }}</span>
        <span v-if="!balance.known" class="small muted">{{ balance.cause }}</span>
      </li>
    </ul>
    <p v-else class="row muted"><span class="spinner" />Reading its balances</p>
    <NoticeBox v-if="lock && split.value" tone="warn" data-testid="locked">
      <strong>This treasury is locked.</strong> Holders have
      <bdi>{{ tokenWords(split.value.supply - split.value.held, governor.token) }}</bdi> between them, too little to
      {{ lock === 'quorum' ? 'reach the quorum' : 'propose and vote' }}. Unless more tokens are minted, nothing can
      leave it. Do not pay into it.
    </NoticeBox>
    <div>
      <h3>The treasury’s address</h3>
      <p class="mono small" dir="ltr" data-testid="treasury-address">{{ displayAddress(governor.address) }}</p>
    </div>
    <div class="row"><CopyButton :text="displayAddress(governor.address)" label="Copy address" class="small" /></div>
    <p class="small muted">
      Anyone can pay into this address, on this chain only. Only a proposal that passes can spend from it. Other tokens
      show here once you have added their spaces.
    </p>
    <p v-if="!lock" class="small" data-testid="lock-warning">
      <strong>Tokens in the treasury cannot vote.</strong>
      <template v-if="leastOutside(governor) > 1n">
        If holders are left with less than <bdi>{{ tokenWords(leastOutside(governor), governor.token) }}</bdi>, nobody
        can propose, and it is locked for good.
      </template>
      <template v-else> If it gets the whole supply, it is locked for good.</template>
    </p>
  </section>
</template>

<style scoped>
.list > li {
  padding-block: var(--space-2);
}
</style>
