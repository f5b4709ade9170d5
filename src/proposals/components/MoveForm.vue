<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { amountToInput } from '../../chain/amount.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { moveActions } from '../rules/governor-actions.ts'
import { readGovernorForm, ticksPerDayOf, toSpan, type GovernorForm } from '../rules/governor-form.ts'
import { useProposals, type Governor } from '../store.ts'
import GovernorFields from './GovernorFields.vue'
import ProposalForm from './ProposalForm.vue'

/** The proposal that moves a governor of version 1. The chain must have the factory of version 2. */
const { governor } = defineProps<{ governor: Governor }>()
const [proposals, known] = [useProposals(), useKnownTokens()]
const { token, settings } = governor
const ticksPerDay = ticksPerDayOf(governor.tickMs)
const text = {
  question: 'Move to version 2 of the voting contract?',
  description:
    'This makes a new voting contract and sends the treasury to it. The token and its holders stay as they are.\n\n' +
    'In version 2, a late vote that changes the outcome extends voting, passed proposals expire, and a vote can change the rules.',
}

const form = shallowRef<GovernorForm>({
  votingPeriod: toSpan(settings.votingPeriod, token.clock ?? 'block'),
  executionDelay: toSpan(settings.executionDelay, token.clock ?? 'block'),
  quorum: amountToInput(BigInt(settings.quorumBps), 2),
  proposalThreshold: amountToInput(settings.proposalThreshold, token.decimals),
})
const rules = computed(() => readGovernorForm(form.value, { decimals: token.decimals, ticksPerDay }))

// The governor is read again, because the factory may have been deployed since this page opened.
const plan = useLoaded(
  () => known.tokens.filter(({ chainId }) => chainId === governor.chainId).map(({ address }) => address),
  async (others) => ({
    fresh: await proposals.readGovernor(governor.chainId, governor.address),
    belongings: await proposals.readBelongings(governor, others),
  }),
)
const actions = computed(() => {
  const successor = plan.value?.fresh.move?.successor
  if (!plan.value || !successor || !rules.value.settings) return undefined
  return moveActions(successor, rules.value.settings, ticksPerDay, plan.value.belongings)
})
</script>

<template>
  <section class="card stack">
    <h2>Rules of the new voting contract</h2>
    <GovernorFields v-model="form" :errors="rules.errors" />
  </section>
  <NoticeBox>
    The proposal sends what the treasury holds now of the chain’s coin and of the tokens among your spaces. Add an
    action for anything else, such as an NFT. What arrives later stays in the old treasury, where another proposal can
    fetch it.
  </NoticeBox>
  <NoticeBox v-if="plan.error" tone="bad">
    {{ plan.error }} <button class="link" @click="plan.reload">Try again</button>
  </NoticeBox>
  <ProposalForm v-else-if="plan.value" :governor="plan.value.fresh" :preset="{ name: 'move', text, actions }" />
  <EmptyState v-else loading title="Reading the treasury" />
</template>
