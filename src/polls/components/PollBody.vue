<script setup lang="ts">
import { computed, defineAsyncComponent, nextTick, onScopeDispose, shallowRef, watch, watchEffect } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useToken } from '../../ui/composables/useToken.ts'
import { sleep, startLoop } from '../../async/loop.ts'
import type { PollLink } from '../protocol/link.ts'
import { usePolls, type PollView } from '../store.ts'
import BallotList from './BallotList.vue'
import ExportPanel from './ExportPanel.vue'
import MethodPicture from './MethodPicture.vue'
import PollDetails from './PollDetails.vue'
import PollWarnings from './PollWarnings.vue'
import ResultPanel from './ResultPanel.vue'
import TurnoutChart from './TurnoutChart.vue'
import VotePanel from './VotePanel.vue'

const SafeMarkdown = defineAsyncComponent(() => import('../../ui/components/SafeMarkdown.vue'))
const PollActions = defineAsyncComponent(() => import('./PollActions.vue'))
const WithdrawalNotice = defineAsyncComponent(() => import('./WithdrawalNotice.vue'))
// These matter only once the poll has closed.
const CertifyPanel = defineAsyncComponent(() => import('./CertifyPanel.vue'))
const DisputePanel = defineAsyncComponent(() => import('./DisputePanel.vue'))
const WitnessPanel = defineAsyncComponent(() => import('./WitnessPanel.vue'))

const props = defineProps<{ link: PollLink }>()
const emit = defineEmits<{ forged: []; withdrawn: [] }>()
const { poll } = props.link
const wallet = useWallet()
const polls = usePolls()
const { view, wantPower, leave } = polls.show(props.link)
onScopeDispose(leave)

const plainToken = useToken(
  () => poll.chainId,
  () => (poll.sources ? undefined : poll.token),
)
const token = computed(() => (poll.sources ? poll.units : plainToken.value))
const result = computed(() => view.value.result)
const withdrawal = computed(() => result.value.withdrawal ?? result.value.claimedWithdrawal)
watchEffect(() => result.value.withdrawal && emit('withdrawn'))

/**
 * The list and the chart go through every ballot, so they are drawn after the result and get a tenth of the page's time
 * at most. While ballots are being read, they would only flicker.
 */
const trailing = shallowRef<PollView>()
const drawing = startLoop(async () => {
  const started = performance.now()
  trailing.value = view.value
  await nextTick()
  await sleep(Math.min(2000, 9 * (performance.now() - started)))
  return 60_000
})
watch(view, () => drawing.soon(result.value.doubts.some(({ kind }) => kind === 'loading') ? 2000 : 0))
onScopeDispose(drawing.stop)

watchEffect(() => wallet.account && wantPower(wallet.account))
// The user may have asked or voted on another device. Such a poll is not pruned either.
watchEffect(() => {
  const { account } = wallet
  if (!account || !polls.results.has(props.link.id) || polls.tookPart(props.link.id)) return
  if (account === poll.owner || trailing.value?.countedOf(account)) void polls.noteTookPart(props.link)
})
watchEffect(() => view.value.authorVerified?.known && !view.value.authorVerified.value && emit('forged'))
</script>

<template>
  <p class="row muted">
    Asked by <AddressLabel :address="poll.owner" :chain-id="poll.chainId" />
    <span v-if="!view.authorVerified" class="small">(checking the signature)</span>
  </p>
  <PollWarnings :link="link" :view="view" :token="token" />
  <WithdrawalNotice v-if="withdrawal" :withdrawal="withdrawal.value" :in-time="!!result.withdrawal" />
  <div class="columns">
    <div class="stack">
      <SafeMarkdown v-if="poll.description" :text="poll.description" class="card" />
      <DisputePanel
        v-if="result.phase === 'disputed' || result.contested.length > 0"
        :poll="poll"
        :result="result"
        :token="token"
      />
      <VotePanel :link="link" :view="view" :token="token" />
      <CertifyPanel
        v-if="wallet.account === poll.owner && result.phase !== 'open' && !result.withdrawal"
        :link="link"
        :view="view"
      />
    </div>
    <div class="stack side">
      <ResultPanel :poll="poll" :result="result" :token="token" />
      <WitnessPanel v-if="result.phase !== 'open' && !result.withdrawal" :link="link" :view="view" />
      <PollDetails :poll="poll" :view="view" :token="token" />
      <PollActions :link="link" :open="result.phase === 'open' && !result.withdrawal" />
      <ExportPanel :link="link" :view="view" :token="token" />
    </div>
    <div class="stack">
      <MethodPicture :poll="poll" :tally="result.tally" :token="token" />
      <template v-if="trailing">
        <BallotList :poll="poll" :view="trailing" :token="token" />
        <TurnoutChart
          v-if="trailing.result.counted.length > 1"
          :poll="poll"
          :counted="trailing.result.counted"
          :token="token"
        />
      </template>
    </div>
  </div>
</template>

<style scoped>
.columns > :empty {
  display: none;
}
@media (min-width: 900px) {
  .columns {
    grid-template-rows: auto 1fr;
    row-gap: 0;
  }
  .columns > :first-child:not(:empty) {
    margin-bottom: var(--space-4);
  }
  .side {
    grid-area: 1 / 2 / span 2;
  }
}
</style>
