<script setup lang="ts">
import { computed } from 'vue'
import { formatAmount } from '../../chain/amount.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import PagedList from '../../ui/components/PagedList.vue'
import { counted } from '../../ui/format/text.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import { useProposals, type Room } from '../store.ts'
import { currencyOf } from '../wording.ts'
import VoteRow from './VoteRow.vue'

const props = defineProps<{ room: Room; ballots: DecodedBallot[] }>()
defineEmits<{ commit: [ballots: DecodedBallot[]]; close: [] }>()
const [proposals, wallet] = [useProposals(), useWallet()]
const currency = currencyOf(props.room.scope.chainId)
const plan = useLoaded(
  () => true,
  () => proposals.planCommit(props.room, props.ballots, wallet.account),
)
const listed = computed(() => plan.value?.ballots ?? props.ballots)
const dropped = computed(() => props.ballots.length - listed.value.length)
</script>

<template>
  <ModalDialog :title="`Commit ${counted(listed.length, 'ballot')}`" @close="$emit('close')">
    <PagedList v-slot="{ count }" :total="listed.length">
      <VoteRow
        v-for="ballot in listed.slice(0, count)"
        :key="ballot.id"
        :vote="ballot"
        :governor="room.governor"
        plain
      />
    </PagedList>
    <NoticeBox v-if="dropped > 0">
      Left out: {{ counted(dropped, 'ballot') }} that the contract would skip. Somebody may have just committed them.
    </NoticeBox>
    <NoticeBox v-if="plan.error" tone="bad">
      {{ plan.error }} <button class="link" @click="plan.reload">Try again</button>
    </NoticeBox>
    <p v-else-if="!plan.value" class="row muted" role="status"><span class="spinner" />Working out the network fee</p>
    <template v-else-if="plan.value.batches > 0">
      <p data-testid="commit-cost">
        Network fee: about
        <strong class="number">
          {{ formatAmount(plan.value.fee, currency.decimals, { maxFraction: 6 }) }} {{ currency.symbol }}
        </strong>
        ({{ plan.value.gas.toLocaleString() }} gas), in {{ counted(plan.value.batches, 'transaction') }}.
        <template v-if="plan.value.batches > 1">You can stop after any of them and resume later.</template>
      </p>
      <button class="button primary" @click="$emit('commit', plan.value.ballots)">Commit</button>
    </template>
  </ModalDialog>
</template>
