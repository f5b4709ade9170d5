<script setup lang="ts">
import { computed, nextTick, onMounted, shallowRef, useTemplateRef, watch } from 'vue'
import { displayAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import { fingerprint } from '../../chain/transactions/record.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import CostLine from '../../ui/components/CostLine.vue'
import FormField from '../../ui/components/FormField.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import {
  exactAmount,
  actionCall,
  actionKey,
  actionLabel,
  readAction,
  takesAmount,
  type TokenActionKind,
  type TokenPosition,
} from '../rules/token-actions.ts'
import { hasFee } from '../rules/arrival.ts'
import { useTokens, type ActionCheck } from '../store.ts'
import { useAddressInput } from '../useAddressInput.ts'
import { actionWords } from '../wording.ts'
import AccountField from './AccountField.vue'
import ArrivalNotice from './ArrivalNotice.vue'
import LoadProblem from './LoadProblem.vue'
import LockNotice from './LockNotice.vue'

/** `initial` fills the fields in. */
const props = defineProps<{
  kind: TokenActionKind
  position: TokenPosition
  from: string
  initial?: { account: string; amount?: string }
}>()
const emit = defineEmits<{ close: [] }>()
const tokens = useTokens()
const transactions = useTransactions()
const { token } = props.position
const words = actionWords[props.kind]

const account = useAddressInput(() => token.chainId, props.initial && displayAddress(props.initial.account))
const amount = shallowRef(props.initial?.amount ?? '')
const tried = shallowRef(false)
const read = computed(() => readAction(props.kind, { account: account.address, amount: amount.value }, props.position))
const errors = computed(() => (tried.value ? read.value.errors : {}))
const accountError = computed(
  () => account.error ?? (account.address || !account.text.trim() ? errors.value.account : undefined),
)
const spendsBalance = props.kind === 'transfer' || props.kind === 'burn'

const check = useLoaded(
  () => read.value.action,
  (action) => tokens.checkTokenAction(token, props.from, action),
)

function isUnusual({ lock, arrival, mayRepeat }: ActionCheck): boolean {
  return lock !== undefined || mayRepeat || (typeof arrival === 'object' && hasFee(arrival))
}

const element = useTemplateRef('element')
onMounted(() => element.value?.querySelector('input')?.focus())

const latest = computed(() => transactions.byKey(actionKey(token, props.from)))
/** `earlier` is the time of the action before, which may be the same call and must not pass for this one. */
let awaited: { call: string; earlier?: number } | undefined
const submit = useAction(async () => {
  await Promise.all([account.settle(), tokens.refresh(token)])
  tried.value = true
  const { action } = read.value
  if (!action) return nextTick(() => element.value?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus())
  // Nobody confirms an action before they have been shown what is unusual about it.
  const shown = check.value
  if (!shown) await check.reload()
  if (!check.value || check.value.lock?.kind === 'locked' || (!shown && isUnusual(check.value))) return
  awaited = { call: fingerprint(actionCall(token, action)), earlier: latest.value?.time }
  await tokens.sendTokenAction(token, props.from, action)
})
// The page follows the transaction from here on. After a refusal the fields stay, for another try.
watch(latest, (record) => {
  if (record?.hash && record.call === awaited?.call && record.time !== awaited.earlier) emit('close')
})
</script>

<template>
  <ModalDialog :title="words.title" @close="emit('close')">
    <form ref="element" class="stack" novalidate @submit.prevent="submit.run()">
      <p class="muted">{{ words.about }}</p>
      <div v-if="words.account" class="stack tight">
        <AccountField v-model="account.text" :label="words.account" :chain-id="token.chainId" :error="accountError" />
        <p v-if="account.address" class="small">
          <AddressLabel :address="account.address" :chain-id="token.chainId" plain />
        </p>
      </div>
      <FormField
        v-if="takesAmount(kind)"
        v-slot="field"
        label="Amount"
        :hint="`You have ${exactAmount(position.holding.balance, token)}.`"
        :error="errors.amount"
      >
        <div class="row nowrap">
          <input v-model="amount" v-bind="field" inputmode="decimal" autocomplete="off" />
          <button
            v-if="spendsBalance"
            type="button"
            class="button"
            @click="amount = amountToInput(position.holding.balance, token.decimals)"
          >
            All
          </button>
        </div>
      </FormField>
      <NoticeBox v-if="check.value?.needsReset">
        This token must have the old approval cleared first, so your wallet will ask twice.
      </NoticeBox>
      <NoticeBox v-if="check.value?.mayRepeat" tone="warn">
        You stopped following an identical transaction, and it may still go through. Check your wallet first.
      </NoticeBox>
      <ArrivalNotice :token="token" :arrival="check.value?.arrival" />
      <LockNotice :token="token" :lock="check.value?.lock" />
      <LoadProblem :of="check" />
      <div v-if="read.action" class="stack tight">
        <p>
          <bdi>{{ actionLabel(token, read.action) }}</bdi>
        </p>
        <CostLine :chain-id="token.chainId" :tx="check.value?.first" />
      </div>
      <NoticeBox v-if="submit.error" tone="bad">{{ submit.error }}</NoticeBox>
      <button class="button primary" :aria-busy="submit.busy">
        {{ submit.busy ? 'Waiting for your wallet…' : 'Confirm' }}
      </button>
    </form>
  </ModalDialog>
</template>
