<script setup lang="ts">
import { shallowRef, useId } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProposals } from '../store.ts'
import NewGovernorForm from './NewGovernorForm.vue'

/** None is chosen at first: being the oldest or the only one proves nothing. */
const props = defineProps<{ token: Token }>()
const chosen = defineModel<string>()
const proposals = useProposals()
const group = useId()
const page = 20
const limit = shallowRef(page)
const making = shallowRef(false)
const list = useLoaded(
  () => props.token.address,
  () => proposals.listGovernors(props.token, limit.value),
  { refreshMs: 30_000 },
)

function showMore(): void {
  limit.value += page
  void list.reload()
}

function made(governor: string): void {
  making.value = false
  chosen.value = governor
  void list.reload()
}
</script>

<template>
  <section class="card stack" data-testid="governors">
    <h2>Voting contracts</h2>
    <p class="muted">
      This token has no official voting contract. Anyone can make one, with its own rules and treasury.
      <template v-if="list.value?.total === 0">Nobody has yet.</template>
    </p>
    <NoticeBox v-if="list.error" tone="warn">
      {{ list.error }} <button class="link" @click="list.reload">Try again</button>
    </NoticeBox>
    <fieldset v-if="list.value?.total" class="stack tight">
      <legend>Choose one to see its proposals</legend>
      <label v-for="{ address, creator } in list.value.entries" :key="address" class="option">
        <input v-model="chosen" type="radio" :name="group" :value="address" />
        <span class="row grow">
          <strong dir="ltr">{{ shortAddress(address) }}</strong>
          <span class="badge warn">Not official</span>
          <span class="small muted">made by <AddressLabel :address="creator" :chain-id="token.chainId" plain /></span>
        </span>
      </label>
    </fieldset>
    <div class="row">
      <button v-if="list.value && list.value.total > list.value.entries.length" class="button" @click="showMore">
        Show more
      </button>
      <button class="button" :aria-expanded="making" @click="making = !making">Make a voting contract</button>
    </div>
  </section>
  <FactoryGate v-if="making" :chain-id="token.chainId"><NewGovernorForm :token="token" @made="made" /></FactoryGate>
</template>
