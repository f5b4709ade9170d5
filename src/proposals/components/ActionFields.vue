<script setup lang="ts">
import { computed, useId, watch, type WritableComputedRef } from 'vue'
import { isAddress, parseAddress } from '../../chain/address.ts'
import { splitChainPrefix } from '../../chain/chain-prefix.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { useToken } from '../../ui/composables/useToken.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { decodeAction } from '../rules/actions.ts'
import type { Action } from '../protocol/content.ts'
import { blankCall, readActionForm, type ActionForm, type RuleForm } from '../rules/proposal-form.ts'
import { useProposals, type Governor } from '../store.ts'
import { currencyOf } from '../wording.ts'
import ActionSummary from './ActionSummary.vue'
import CallFields from './CallFields.vue'
import RuleFields from './RuleFields.vue'

/** `strict` shows the errors of fields that are still empty too. */
const props = defineProps<{ governor: Governor; title: string; strict: boolean }>()
const emit = defineEmits<{ read: [action: Action | undefined, signature: string | undefined]; remove: [] }>()
const form = defineModel<ActionForm>({ required: true })
const proposals = useProposals()
const { chainId } = props.governor
const currency = currencyOf(chainId)
const heading = useId()

function part<Name extends keyof ActionForm>(name: Name): WritableComputedRef<ActionForm[Name]> {
  return computed({ get: () => form.value[name], set: (value) => (form.value = { ...form.value, [name]: value }) })
}
const [kind, tokenText, to, amount, data] = [part('kind'), part('token'), part('to'), part('amount'), part('data')]

const [call, rule] = [part('call'), part('rule')]
const blankRule: RuleForm = {
  rule: 'votingPeriod',
  count: '',
  unit: props.governor.token.clock === 'timestamp' ? 'days' : 'blocks',
}
const isCall = computed(() => kind.value === 'call' || kind.value === 'function')

const token = useToken(
  () => chainId,
  () => {
    const { address } = splitChainPrefix(tokenText.value.trim())
    return kind.value === 'token' && isAddress(address) ? parseAddress(address) : undefined
  },
)
const read = computed(() => readActionForm(form.value, currency.decimals, token.value, props.governor))
watch(read, ({ action, call }) => emit('read', action, call?.signature), { immediate: true })
function errorOf(name: keyof ActionForm): string | undefined {
  if (name === 'token' && (token.error || token.loading)) return token.error
  return props.strict || (form.value[name] !== '' && name !== 'to' && name !== 'data')
    ? read.value.errors[name]
    : undefined
}

const units = computed(() => (kind.value === 'token' ? token.value : currency))
const holding = useLoaded(
  () => (units.value ? [kind.value === 'token' ? token.value?.address : undefined] : undefined),
  ([address]) => proposals.readTreasuryBalance(props.governor, address),
  { retryMs: 8000 },
)
const holds = computed(() =>
  holding.value === undefined ? undefined : `The treasury holds ${tokenWords(holding.value, units.value)}.`,
)
const short = computed(() => {
  const { action } = read.value
  const spent = action && (kind.value === 'token' ? decodeAction(action).amount : action.value)
  return spent !== undefined && holding.value !== undefined && spent > holding.value
})
</script>

<template>
  <div class="card stack" role="group" :aria-labelledby="heading">
    <div class="row spread">
      <h3 :id="heading">{{ title }}</h3>
      <button type="button" class="button icon small quiet" :aria-label="`Remove ${title}`" @click="emit('remove')">
        <AppIcon name="close" />
      </button>
    </div>
    <FormField v-slot="field" label="Kind">
      <select v-bind="field" v-model="kind">
        <option value="coin">Send {{ currency.symbol }}</option>
        <option value="token">Send tokens</option>
        <option v-if="governor.version > 1" value="rule">Change a rule</option>
        <option value="function">Any call</option>
        <option value="call">Raw call data</option>
      </select>
    </FormField>
    <FormField v-if="kind === 'token'" v-slot="field" label="Token address" :error="errorOf('token')">
      <input v-bind="field" v-model="tokenText" class="mono" autocomplete="off" spellcheck="false" />
    </FormField>
    <RuleFields
      v-if="kind === 'rule'"
      :model-value="rule ?? blankRule"
      :error="strict || rule?.count ? read.errors.rule : undefined"
      @update:model-value="rule = $event"
    />
    <FormField v-else v-slot="field" :label="isCall ? 'Contract address' : 'Recipient'" :error="errorOf('to')">
      <input v-bind="field" v-model="to" class="mono" placeholder="0x…" autocomplete="off" spellcheck="false" />
    </FormField>
    <FormField v-if="kind === 'call'" v-slot="field" label="Call data" :error="errorOf('data')">
      <textarea v-bind="field" v-model="data" class="mono" rows="3" placeholder="0x…" spellcheck="false" />
    </FormField>
    <CallFields
      v-if="read.call"
      :model-value="call ?? blankCall"
      :read="read.call"
      :strict="strict"
      @update:model-value="call = $event"
    />
    <FormField
      v-if="kind !== 'rule'"
      v-slot="field"
      :label="isCall ? `${currency.symbol} to send with it (optional)` : 'Amount'"
      :hint="holds"
      :error="errorOf('amount')"
    >
      <input v-bind="field" v-model="amount" inputmode="decimal" autocomplete="off" />
    </FormField>
    <NoticeBox v-if="short" tone="warn"
      >That is more than the treasury holds now. It cannot be paid until it has enough.</NoticeBox
    >
    <ActionSummary
      v-if="read.action"
      class="preview"
      :action="read.action"
      :governor="governor"
      :signature="read.call?.signature"
    />
  </div>
</template>

<style scoped>
.preview {
  padding-top: var(--space-3);
  border-top: 1px solid var(--border);
}
</style>
