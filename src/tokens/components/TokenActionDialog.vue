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
import { needsReset } from '../contracts/approvals.ts'
import {
  exactAmount,
  actionCall,
  actionKey,
  actionLabel,
  readAction,
  type TokenActionKind,
  type TokenPosition,
} from '../rules/token-actions.ts'
import { sendTokenAction } from '../contracts/send-token-action.ts'
import { useTypedAccount } from '../useAddressInput.ts'
import { actionWords } from '../wording.ts'
import AccountField from './AccountField.vue'

/** `initial` fills the fields in. `refresh` reads `standing` again. */
const props = defineProps<{
  kind: TokenActionKind
  standing: TokenPosition
  from: string
  initial?: { account: string; amount?: string }
  refresh(): Promise<unknown>
}>()
const emit = defineEmits<{ close: [] }>()
const transactions = useTransactions()
const { token } = props.standing
const words = actionWords[props.kind]

const account = useTypedAccount(() => token.chainId, props.initial && displayAddress(props.initial.account))
const amount = shallowRef(props.initial?.amount ?? '')
const tried = shallowRef(false)
const read = computed(() => readAction(props.kind, { account: account.address, amount: amount.value }, props.standing))
const errors = computed(() => (tried.value ? read.value.errors : {}))
const accountError = computed(
  () => account.error ?? (account.address || !account.text.trim() ? errors.value.account : undefined),
)
const spendsBalance = props.kind === 'transfer' || props.kind === 'burn'

const reset = useLoaded(
  () => (props.kind === 'approve' ? read.value.order : undefined),
  ({ account, amount }) => needsReset(token, props.from, { spender: account, amount }),
)
const firstTx = computed(() => {
  const { order } = read.value
  if (!order || reset.loading) return undefined
  return { from: props.from, ...actionCall(token, reset.value ? { ...order, amount: 0n } : order) }
})

const element = useTemplateRef('element')
onMounted(() => element.value?.querySelector('input')?.focus())

const latest = computed(() => transactions.byKey(actionKey(token, props.from)))
/** `earlier` is the time of the order before, which may be the same call and must not pass for this one. */
let awaited: { call: string; earlier?: number } | undefined
const submit = useAction(async () => {
  await Promise.all([account.settle(), props.refresh()])
  tried.value = true
  const { order } = read.value
  if (!order) return nextTick(() => element.value?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus())
  awaited = { call: fingerprint(actionCall(token, order)), earlier: latest.value?.time }
  await sendTokenAction(token, props.from, order)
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
        v-if="kind !== 'delegate'"
        v-slot="field"
        label="Amount"
        :hint="`You have ${exactAmount(standing.holding.balance, token)}.`"
        :error="errors.amount"
      >
        <div class="row nowrap">
          <input v-model="amount" v-bind="field" inputmode="decimal" autocomplete="off" />
          <button
            v-if="spendsBalance"
            type="button"
            class="button"
            @click="amount = amountToInput(standing.holding.balance, token.decimals)"
          >
            All
          </button>
        </div>
      </FormField>
      <NoticeBox v-if="reset.value">
        This token must have the old approval cleared first, so your wallet will ask twice.
      </NoticeBox>
      <div v-if="read.order" class="stack tight">
        <p>
          <bdi>{{ actionLabel(token, read.order) }}</bdi>
        </p>
        <CostLine :chain-id="token.chainId" :tx="firstTx" />
      </div>
      <NoticeBox v-if="submit.error" tone="bad">{{ submit.error }}</NoticeBox>
      <button class="button primary" :aria-busy="submit.busy">
        {{ submit.busy ? 'Waiting for your wallet…' : 'Confirm' }}
      </button>
    </form>
  </ModalDialog>
</template>
