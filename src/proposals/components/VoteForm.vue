<script setup lang="ts">
import { computed, shallowRef, useId, watch } from 'vue'
import { amountToInput } from '../../chain/amount.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { choices, type Support, type Vote } from '../../contracts/ballots.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import CostLine from '../../ui/components/CostLine.vue'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import OptionGroup from '../../ui/components/OptionGroup.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { readPartOfPower, tokenWords } from '../../ui/format/token-amount.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { calls, transactionKeys, useProposals, type Room } from '../store.ts'
import { shownSupports } from '../wording.ts'

const props = defineProps<{ room: Room; near: boolean }>()
const [proposals, wallet] = [useProposals(), useWallet()]
const { token } = props.room.governor
const group = useId()
const ways = {
  free: { name: 'Free', rule: 'Sign a ballot. It counts if somebody commits it before the deadline.' },
  chain: { name: 'On-chain', rule: 'Pay a network fee. It counts at once.' },
}

const support = shallowRef<Support>()
const way = shallowRef<keyof typeof ways>(props.near ? 'chain' : 'free')
/** Absent until the voter asks to use less than all their power. */
const typedAmount = shallowRef<string>()
watch(
  () => wallet.account,
  () => (typedAmount.value = undefined),
)

const power = computed(() => (wallet.account ? props.room.powerOf(wallet.account) : undefined))
const held = computed(() => (power.value?.known ? power.value.value : undefined))
const barred = computed(() => {
  if (power.value?.known === false) return `Your voting power is unknown. ${power.value.cause}`
  if (held.value !== 0n) return undefined
  return (
    'You cannot vote: you had no voting power just before this proposal was made. ' +
    'Tokens count for the account that they were delegated to, and some count only once delegated.'
  )
})
const amount = computed(() =>
  typedAmount.value === undefined || held.value === undefined
    ? { value: held.value }
    : readPartOfPower(typedAmount.value, held.value, token),
)
const vote = computed((): Vote | undefined =>
  wallet.account && support.value !== undefined && amount.value.value
    ? { voter: wallet.account, support: support.value, amount: amount.value.value }
    : undefined,
)

const submit = useAction(async () => {
  // Connecting comes first and alone, so that the voter sees their power before they sign.
  if (!wallet.account) return wallet.requireAccount()
  if (!vote.value) throw new Error(amount.value.error ?? 'Choose For, Against or Abstain.')
  await (way.value === 'free' ? proposals.sendVote : proposals.voteOnChain)(props.room, vote.value)
})
watch([support, typedAmount], () => (submit.error = undefined))
</script>

<template>
  <form class="card stack" aria-label="Vote" novalidate @submit.prevent="submit.run()">
    <fieldset class="stack tight">
      <legend><h2>Cast your vote</h2></legend>
      <label v-for="value in shownSupports" :key="value" class="option">
        <input v-model="support" type="radio" :name="group" :value="value" />{{ choices[value] }}
      </label>
    </fieldset>

    <NoticeBox v-if="barred" tone="warn" data-testid="power">{{ barred }}</NoticeBox>
    <p v-else-if="held !== undefined" class="row spread" data-testid="power">
      <span
        >Your voting power:
        <strong
          ><bdi>{{ tokenWords(held, token) }}</bdi></strong
        ></span
      >
      <button
        v-if="typedAmount === undefined"
        type="button"
        class="link small"
        @click="typedAmount = amountToInput(held, token.decimals)"
      >
        Use less
      </button>
    </p>
    <p v-else-if="wallet.account" class="row muted"><span class="spinner" />Reading your voting power</p>
    <FormField
      v-if="typedAmount !== undefined && !barred"
      v-slot="field"
      label="Amount"
      hint="The rest cannot be used later."
      :error="amount.error"
    >
      <input v-model="typedAmount" v-bind="field" inputmode="decimal" autocomplete="off" />
    </FormField>

    <OptionGroup v-model="way" legend="How to vote" :options="ways" />
    <NoticeBox v-if="near" tone="warn" data-testid="near">
      The deadline is near, and a free ballot may not be committed in time. Voting on-chain is safer.
    </NoticeBox>
    <CostLine v-if="way === 'chain' && vote" :chain-id="room.ref.chainId" :tx="calls.voteTransaction(room.ref, vote)" />
    <TransactionProgress v-if="wallet.account" :id="transactionKeys.vote(room.ref, wallet.account)" />
    <NoticeBox v-if="submit.error" tone="bad">{{ submit.error }}</NoticeBox>
    <p class="small muted">
      <strong>Your vote is final.</strong> Once you have signed a ballot, anyone can commit it, and you cannot take it
      back.
    </p>
    <RefusalNotice v-if="way === 'free'" />
    <button class="button primary" :disabled="!!wallet.account && !held" :aria-busy="submit.busy">
      {{ !wallet.account ? 'Connect to vote' : submit.busy ? 'Waiting for your wallet…' : 'Vote' }}
    </button>
  </form>
</template>
