<script setup lang="ts">
import { computed, nextTick, shallowReactive, shallowRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { displayAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import CostLine from '../../ui/components/CostLine.vue'
import DraftNotice from '../../ui/components/DraftNotice.vue'
import FormField from '../../ui/components/FormField.vue'
import { useDraft } from '../../ui/composables/useDraft.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { readPartOfPower, tokenWords } from '../../ui/format/token-amount.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import type { Action } from '../protocol/content.ts'
import { readDraft, type ActionForm } from '../rules/proposal-form.ts'
import { proposalPath } from '../protocol/link.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { calls, transactionKeys, useProposals, type Governor } from '../store.ts'
import { ticksWords } from '../wording.ts'
import ActionFields from './ActionFields.vue'
import ActionSummary from './ActionSummary.vue'
import SimulationNotice from './SimulationNotice.vue'

/** A proposal that the page has prepared. Its actions come first, and are absent while they cannot be made. */
interface Preset {
  name: string
  text: { question: string; description: string }
  actions?: Action[]
}

const { governor, preset } = defineProps<{ governor: Governor; preset?: Preset }>()
const { token, settings } = governor
const place = { chainId: governor.chainId, governor: governor.address }
const key = transactionKeys.propose(place)
const [proposals, wallet, transactions, router] = [useProposals(), useWallet(), useTransactions(), useRouter()]

const text = shallowReactive({ question: '', description: '', ...preset?.text })
const rows = shallowReactive<{ key: number; form: ActionForm; action?: Action; signature?: string }[]>([])
let lastKey = 0
const tried = shallowRef(false)

const blankAction: ActionForm = { kind: 'coin', token: displayAddress(token.address), to: '', amount: '', data: '' }

function addAction(form: ActionForm): void {
  rows.push(shallowReactive({ key: ++lastKey, form }))
}

const kept = useDraft(
  `proposal/${governor.chainId}/${governor.address}${preset ? `/${preset.name}` : ''}`,
  () => ({ ...text, actions: rows.map(({ form }) => form) }),
  ({ actions: forms, ...saved }) => {
    Object.assign(text, saved)
    rows.length = 0
    for (const form of forms) addAction(form)
  },
)

const power = useLoaded(
  () => wallet.account,
  (account) => proposals.readProposingPower(governor, account),
  { refreshMs: 8000 },
)
const barred = computed(() => power.value !== undefined && power.value < settings.proposalThreshold)
/** Absent until the author changes it: all their power. */
const typedAmount = shallowRef<string>()
const amountText = computed({
  get: () => typedAmount.value ?? amountToInput(power.value ?? 0n, token.decimals),
  set: (value) => (typedAmount.value = value),
})
const amount = computed(() =>
  power.value === undefined ? {} : readPartOfPower(amountText.value, power.value, token, { allowZero: true }),
)

const prepared = computed(() => preset?.actions ?? [])
const actions = computed(() => [...prepared.value, ...rows.flatMap(({ action }) => action ?? [])])
const actionsAreSound = computed(() => (!preset || !!preset.actions) && rows.every(({ action }) => action))
const draft = computed(() =>
  readDraft(text, actions.value, {
    author: governor.version > 1 ? wallet.account : undefined,
    signatures: [...prepared.value.map(() => undefined), ...rows.map(({ signature }) => signature)],
  }),
)
const order = computed(() => {
  const [{ terms }, { value }] = [draft.value, amount.value]
  return terms && value !== undefined && actionsAreSound.value ? { terms, amount: value } : undefined
})
const tx = computed(() =>
  order.value && wallet.account && !barred.value && !create.busy
    ? calls.proposeTransaction(governor.address, order.value.terms, order.value.amount, wallet.account)
    : undefined,
)

const create = useAction(async () => {
  if (!wallet.account) return wallet.requireAccount()
  tried.value = true
  if (order.value) return proposals.createVote(place, order.value.terms, order.value.amount)
  await nextTick()
  document.querySelector<HTMLElement>('[aria-invalid=true]')?.focus()
})

// This also finds a proposal that is confirmed after a reload. One that was confirmed earlier is on the space's page.
if (transactions.byKey(key)?.status === 'confirmed') {
  transactions.dismiss(key)
  kept.forget()
}
watch(
  () => transactions.byKey(key),
  (record) => {
    const id = record?.status === 'confirmed' && calls.createdProposal(governor.address, record)
    if (!id) return
    kept.forget()
    void router.replace({ path: proposalPath({ ...place, id }), state: { fresh: true } })
  },
)
</script>

<template>
  <form class="stack loose" novalidate @submit.prevent="create.run()">
    <NoticeBox v-if="barred" tone="warn" data-testid="barred">
      Proposing takes <bdi>{{ tokenWords(settings.proposalThreshold, token) }}</bdi> of voting power, and you have
      <bdi>{{ tokenWords(power.value!, token) }}</bdi>. Some tokens give power only once you have delegated them to
      yourself.
    </NoticeBox>
    <DraftNotice :draft="kept" />
    <div class="card stack">
      <FormField
        v-slot="field"
        label="Question"
        hint="Voters answer For, Against or Abstain, and see this in their wallet."
        :error="tried ? draft.errors.question : undefined"
      >
        <input v-bind="field" v-model="text.question" dir="auto" autocomplete="off" />
      </FormField>
      <FormField
        v-slot="field"
        label="Description"
        hint="Optional. Markdown works. It is stored on the chain, so a longer text costs more."
        :error="draft.errors.description"
      >
        <textarea v-bind="field" v-model="text.description" rows="6" dir="auto" />
      </FormField>
    </div>

    <section class="stack tight">
      <h2>Actions</h2>
      <p class="muted">Optional. If the proposal passes, the treasury does these in order: all of them, or none.</p>
      <div v-for="(action, index) in prepared" :key="index" class="card stack tight">
        <h3>Action {{ index + 1 }}</h3>
        <ActionSummary :action="action" :governor="governor" :earlier="prepared.slice(0, index)" />
      </div>
      <ActionFields
        v-for="(row, index) in rows"
        :key="row.key"
        v-model="row.form"
        :governor="governor"
        :title="`Action ${prepared.length + index + 1}`"
        :strict="tried"
        @read="(action, signature) => Object.assign(row, { action, signature })"
        @remove="rows.splice(index, 1)"
      />
      <div class="row">
        <button type="button" class="button" @click="addAction(blankAction)">
          <AppIcon name="plus" />Add an action
        </button>
      </div>
    </section>

    <div class="card stack">
      <FormField
        v-if="power.value"
        v-slot="field"
        label="Your opening vote For"
        :hint="`You have ${tokenWords(power.value, token)}. This is your one vote, and it is final. Enter 0 to vote later.`"
        :error="amount.error"
      >
        <input v-bind="field" v-model="amountText" inputmode="decimal" autocomplete="off" />
      </FormField>
      <NoticeBox v-else-if="power.error" tone="warn">Your voting power is unknown. {{ power.error }}</NoticeBox>
      <p class="small muted">
        Voting starts at once and lasts {{ ticksWords(settings.votingPeriod, governor) }}. Only power held before the
        proposal is made counts.
        {{
          governor.version > 1
            ? 'A proposal cannot be edited, but you can cancel it while voting is open.'
            : 'A proposal cannot be edited or withdrawn.'
        }}
      </p>
      <SimulationNotice v-if="actions.length > 0 && actionsAreSound" :governor="governor" :actions="actions" />
      <CostLine :chain-id="governor.chainId" :tx="tx" />
      <TransactionProgress :id="key" />
      <NoticeBox v-if="create.error" tone="bad">{{ create.error }}</NoticeBox>
      <button
        class="button primary"
        :disabled="barred || (!!wallet.account && power.value === undefined)"
        :aria-busy="create.busy"
      >
        {{ wallet.account ? 'Create proposal' : 'Connect to propose' }}
      </button>
    </div>
  </form>
</template>
