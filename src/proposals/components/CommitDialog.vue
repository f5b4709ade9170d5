<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { formatAmount } from '../../chain/amount.ts'
import { estimateCost } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { explainRefusal } from '../governor/transactions.ts'
import { commitTransaction, splitIntoBatches, stillCounting } from '../governor/commit.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import type { Room } from '../sync/live-proposal.ts'
import { currencyOf } from '../wording.ts'
import VoteRow from './VoteRow.vue'

const props = defineProps<{ room: Room; ballots: DecodedBallot[] }>()
defineEmits<{ commit: [ballots: DecodedBallot[]]; close: [] }>()
const wallet = useWallet()
const { scope } = props.room
const currency = currencyOf(scope.chainId)
const shown = shallowRef(5)
/** A commit costs the same whoever sends it. */
const anyone = `0x${'1'.repeat(40)}`

const plan = useLoaded(
  () => true,
  async () => {
    const plan = { ballots: [] as DecodedBallot[], batches: 0, fee: 0n, gas: 0n }
    for (const planned of splitIntoBatches(props.ballots)) {
      const batch = await stillCounting(scope, planned).catch(explainRefusal)
      if (batch.length === 0) continue
      const { fee, gas } = await estimateCost(scope.chainId, commitTransaction(scope, batch, wallet.account ?? anyone))
      plan.ballots.push(...batch)
      plan.batches++
      plan.fee += fee
      plan.gas += gas
    }
    return plan
  },
)
const listed = computed(() => plan.value?.ballots ?? props.ballots)
const dropped = computed(() => props.ballots.length - listed.value.length)
</script>

<template>
  <ModalDialog :title="`Commit ${counted(listed.length, 'ballot')}`" @close="$emit('close')">
    <ul v-if="listed.length > 0" class="list">
      <VoteRow
        v-for="ballot in listed.slice(0, shown)"
        :key="ballot.id"
        :vote="ballot"
        :governor="room.governor"
        plain
      />
    </ul>
    <button v-if="listed.length > shown" class="button small" @click="shown += 100">
      Show more ({{ (listed.length - shown).toLocaleString() }})
    </button>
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
