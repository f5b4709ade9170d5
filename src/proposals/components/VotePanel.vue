<script setup lang="ts">
import { computed } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { choices } from '../../contracts/ballots.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import CostLine from '../../ui/components/CostLine.vue'
import DeliverySteps from '../../ui/components/DeliverySteps.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { tokenWords } from '../../ui/format/token-amount.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import type { Delivery } from '../../waku/outbox/outbox.ts'
import { useWaku } from '../../waku/store.ts'
import { calls, transactionKeys, useProposals, type Room } from '../store.ts'
import { warningWindowMs, timeLeft } from '../rules/deadline.ts'
import { leftOutWords } from '../wording.ts'
import VoteForm from './VoteForm.vue'

const props = defineProps<{ room: Room }>()
const [proposals, wallet, waku] = [useProposals(), useWallet(), useWaku()]
const open = computed(() => props.room.summary.phase === 'open')
const near = computed(() => timeLeft(props.room) <= warningWindowMs(props.room.governor))

const committed = computed(() => props.room.votes.find(({ voter }) => voter === wallet.account))
const own = computed(() => (wallet.account ? proposals.ownBallotOf(props.room.ref, wallet.account) : undefined))
/** The account's ballot: found on the network, where it may have come from another device, or signed here. */
const ballot = computed(
  () =>
    props.room.prediction.ready.find(({ voter }) => voter === wallet.account) ??
    (own.value && { ...own.value.ballot, id: own.value.id }),
)
const vote = computed(() => committed.value ?? ballot.value)
const state = computed(() => (committed.value ? 'committed' : open.value ? 'uncommitted' : 'missed'))

const outboxMessage = computed(() => own.value && waku.outbox.get(own.value.letter))
const delivery = computed((): Delivery =>
  ballot.value && props.room.isStored(ballot.value.id) ? 'stored' : (outboxMessage.value?.state ?? 'sent'),
)
const leftOut = computed(() => props.room.prediction.leftOut.find(({ ballot }) => ballot.id === own.value?.id))
const leftOutSentence = computed(() => {
  const signed = leftOut.value?.ballot
  return signed && `The ballot that you signed here (${choices[signed.support]}) is left out.`
})
const direct = useAction(() => proposals.voteOnChain(props.room, vote.value!))
</script>

<template>
  <section v-if="vote" class="card stack" data-testid="my-vote" :data-state="state">
    <div class="row spread">
      <h2>Your vote</h2>
      <span v-if="committed" class="badge good"><AppIcon name="check" :size="14" />Committed</span>
      <span v-else class="badge" :class="open ? 'warn' : 'bad'">{{ open ? 'Not committed yet' : 'Not counted' }}</span>
    </div>
    <p>
      <strong>{{ choices[vote.support] }}</strong>
      <span class="muted">
        with <bdi>{{ tokenWords(vote.amount, room.governor.token) }}</bdi></span
      >
    </p>
    <NoticeBox v-if="leftOut" tone="warn">{{ leftOutSentence }} {{ leftOutWords[leftOut.why] }}</NoticeBox>
    <p v-if="committed" class="small muted">Your vote is on the chain. It counts, and it is final.</p>
    <p v-else-if="!open" class="small muted">Nobody committed your ballot before voting ended.</p>
    <template v-else>
      <!-- Near the deadline, "you can close this page" would be bad advice. -->
      <DeliverySteps
        v-if="!near || delivery !== 'stored'"
        :state="delivery"
        :problem="delivery === 'stored' ? undefined : outboxMessage?.problem"
      />
      <NoticeBox :tone="near ? 'warn' : 'info'">
        <template v-if="near">The deadline is near. Vote on-chain now, or your ballot may never count.</template>
        <template v-else>
          Your ballot counts only once somebody commits it before the deadline. Come back to check, or make sure now.
        </template>
      </NoticeBox>
      <div class="row">
        <button class="button" :class="{ primary: near }" :aria-busy="direct.busy" @click="direct.run()">
          Cast this vote on-chain
        </button>
      </div>
      <CostLine :chain-id="room.ref.chainId" :tx="direct.busy ? undefined : calls.voteTransaction(room.ref, vote)" />
      <TransactionProgress :id="transactionKeys.vote(room.ref, vote.voter)" />
      <NoticeBox v-if="direct.error" tone="bad">{{ direct.error }}</NoticeBox>
    </template>
  </section>
  <VoteForm v-else-if="open" :room="room" :near="near" />
</template>
