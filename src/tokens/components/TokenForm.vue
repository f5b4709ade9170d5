<script setup lang="ts">
import { computed, nextTick, reactive, ref, shallowRef, useTemplateRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { defaultGovernorForm, GovernorFields, readGovernorForm } from '../../proposals/index.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import CostLine from '../../ui/components/CostLine.vue'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import OptionGroup from '../../ui/components/OptionGroup.vue'
import { mostSupply, readTokenForm, type TokenForm } from '../rules/token-form.ts'
import { useTokens } from '../store.ts'

const props = defineProps<{ chainId: number }>()
const wallet = useWallet()
const tokens = useTokens()

const mintings = {
  fixed: { name: 'Fixed supply', rule: 'Nobody can ever make more.' },
  mintable: { name: 'I can mint more', rule: 'Members must trust you: with new tokens you could outvote them all.' },
}
const form = reactive<TokenForm>({ name: '', symbol: '', decimals: '18', supply: '', minting: 'fixed', cap: '' })
const rulesForm = ref(defaultGovernorForm())
const token = computed(() => readTokenForm(form))
const rules = computed(() => {
  const { settings } = token.value
  return readGovernorForm(rulesForm.value, {
    decimals: settings?.decimals ?? 18,
    most: settings && mostSupply(settings),
  })
})

/** The fee hardly depends on the settings or the sender, so it can be shown before there are any. */
const typicalToken = { name: 'Token', symbol: 'TOKEN', decimals: 0, supply: 1n, mintable: false, cap: 0n }
const typicalRules = readGovernorForm(defaultGovernorForm(), typicalToken).settings!
const priced = computed(() => {
  const call =
    token.value.settings && rules.value.settings
      ? tokens.createSpaceCall(token.value.settings, rules.value.settings)
      : tokens.createSpaceCall(typicalToken, typicalRules)
  return { from: wallet.account ?? `0x${'1'.repeat(40)}`, ...call }
})

const tried = shallowRef(false)
const errors = computed(() => (tried.value ? token.value.errors : {}))
const element = useTemplateRef('element')

const create = useAction(async () => {
  tried.value = true
  if (token.value.settings && rules.value.settings) {
    return tokens.createToken(props.chainId, token.value.settings, rules.value.settings)
  }
  await nextTick()
  const wrong = [...(element.value?.querySelectorAll<HTMLElement>('[aria-invalid=true]') ?? [])]
  for (const field of wrong) field.closest('details')?.setAttribute('open', '')
  wrong[0]?.focus()
})
</script>

<template>
  <form ref="element" class="stack" novalidate @submit.prevent="create.run()">
    <div class="card stack">
      <FormField v-slot="field" label="Name" :error="errors.name">
        <input v-model="form.name" v-bind="field" dir="auto" placeholder="Garden Club" autocomplete="off" />
      </FormField>
      <FormField v-slot="field" label="Symbol" hint="The short name that wallets show." :error="errors.symbol">
        <input v-model="form.symbol" v-bind="field" dir="auto" placeholder="GARDEN" autocomplete="off" />
      </FormField>
      <FormField v-slot="field" label="Supply" hint="All of it goes to you, to hand out." :error="errors.supply">
        <input v-model="form.supply" v-bind="field" inputmode="decimal" autocomplete="off" />
      </FormField>
      <FormField
        v-slot="field"
        label="Decimals"
        hint="18 is usual. With 0, a token cannot be split."
        :error="errors.decimals"
      >
        <input v-model="form.decimals" v-bind="field" inputmode="numeric" autocomplete="off" />
      </FormField>
      <OptionGroup v-model="form.minting" legend="More tokens later" :options="mintings" />
      <FormField
        v-if="form.minting === 'mintable'"
        v-slot="field"
        label="Cap"
        hint="Optional. The most tokens that may exist at once."
        :error="errors.cap"
      >
        <input v-model="form.cap" v-bind="field" inputmode="decimal" autocomplete="off" />
      </FormField>
    </div>
    <details class="card">
      <summary>Voting rules</summary>
      <div class="stack">
        <p class="muted">The token comes with a treasury that its holders govern by proposals, under these rules.</p>
        <GovernorFields v-model="rulesForm" :errors="tried ? rules.errors : undefined" />
      </div>
    </details>
    <CostLine :chain-id="chainId" :tx="priced" />
    <NoticeBox v-if="create.error" tone="bad">{{ create.error }}</NoticeBox>
    <button class="button primary" :aria-busy="create.busy">
      {{ create.busy ? 'Waiting for your wallet…' : 'Create token' }}
    </button>
    <p class="small muted">
      You pay only the network. The token’s settings cannot be changed afterwards, and the voting rules only by a
      proposal.
    </p>
  </form>
</template>
