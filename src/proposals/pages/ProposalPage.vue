<script setup lang="ts">
import { computed, defineAsyncComponent, onScopeDispose, shallowRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import UserText from '../../ui/components/UserText.vue'
import { places } from '../../ui/places.ts'
import ActionSummary from '../components/ActionSummary.vue'
import CancelPanel from '../components/CancelPanel.vue'
import CommitPanel from '../components/CommitPanel.vue'
import DeadlineNotice from '../components/DeadlineNotice.vue'
import ExecutePanel from '../components/ExecutePanel.vue'
import ProposalDetails from '../components/ProposalDetails.vue'
import ProposalStage from '../components/ProposalStage.vue'
import SimulationNotice from '../components/SimulationNotice.vue'
import SpaceLink from '../components/SpaceLink.vue'
import TotalsPanel from '../components/TotalsPanel.vue'
import UnofficialNotice from '../components/UnofficialNotice.vue'
import VersionNotice from '../components/VersionNotice.vue'
import VotePanel from '../components/VotePanel.vue'
import VoterList from '../components/VoterList.vue'
import { parseProposalRef, proposalPath, type ProposalRef } from '../protocol/link.ts'
import { notedSignature } from '../rules/contract-call.ts'
import { useProposals } from '../store.ts'

const SafeMarkdown = defineAsyncComponent(() => import('../../ui/components/SafeMarkdown.vue'))

const props = defineProps<{ chainId: string; governor: string; id: string }>()
const [proposals, wallet] = [useProposals(), useWallet()]

function readLink(): { link?: ProposalRef; damage?: string } {
  try {
    return { link: parseProposalRef(props.chainId, props.governor, props.id) }
  } catch (error) {
    return { damage: (error as Error).message }
  }
}

const { link, damage } = readLink()
if (link) onScopeDispose(proposals.enter(link))
const room = computed(() => link && proposals.getVotingRoom(link).room)
const problem = computed(() => (link ? proposals.getVotingRoom(link).problem : damage))
const mayExecute = computed(() => ['open', 'waiting', 'ready'].includes(room.value?.summary.phase ?? ''))
const mayCancel = computed(() => {
  if (!room.value) return false
  const { governor, summary } = room.value
  return governor.version > 1 && summary.phase === 'open' && summary.proposer === wallet.account
})

const fresh = history.state?.fresh === true
if (fresh) history.replaceState({ ...history.state, fresh: false }, '')
const sharing = shallowRef(fresh)
useTitle(() => room.value?.content.question ?? 'Proposal')
</script>

<template>
  <EmptyState v-if="!room && problem" page icon="alert" title="This proposal cannot be opened">
    {{ problem }} {{ link && 'This page keeps trying.' }}
  </EmptyState>
  <EmptyState v-else-if="!room" page loading title="Reading the proposal" />
  <article v-else class="stack">
    <div class="row spread nowrap">
      <SpaceLink :token="room.governor.token" />
      <button class="button small" @click="sharing = true"><AppIcon name="share" />Share</button>
    </div>
    <h1 dir="auto"><UserText :text="room.content.question.trim() || 'A proposal with no question'" /></h1>
    <div class="row spread muted">
      <ProposalStage :proposal="room" />
      <p class="row">Proposed by <AddressLabel :address="room.summary.proposer" :chain-id="room.ref.chainId" /></p>
    </div>
    <UnofficialNotice :governor="room.governor" />
    <VersionNotice :governor="room.governor" />
    <DeadlineNotice :room="room" />
    <NoticeBox v-if="problem" tone="warn" data-testid="stale">
      What you see may be out of date. {{ problem }} This page keeps trying.
    </NoticeBox>
    <div class="columns">
      <div class="stack">
        <SafeMarkdown v-if="room.content.description" :text="room.content.description" class="card" />
        <section class="card stack tight" data-testid="actions">
          <h2>{{ room.summary.phase === 'open' ? 'If it passes, the treasury will' : 'Actions' }}</h2>
          <ol v-if="room.content.actions.length > 0" class="list">
            <li v-for="(action, index) in room.content.actions" :key="index">
              <ActionSummary
                :action="action"
                :governor="room.governor"
                :earlier="room.content.actions.slice(0, index)"
                :signature="notedSignature(room.content.description, index)"
              />
            </li>
          </ol>
          <p v-else class="muted">Do nothing. This proposal only records a decision.</p>
          <SimulationNotice
            v-if="mayExecute && room.content.actions.length > 0"
            :key="room.summary.phase"
            :governor="room.governor"
            :actions="room.content.actions"
          />
        </section>
        <ExecutePanel v-if="room.content.actions.length > 0" :room="room" />
        <VotePanel :room="room" />
      </div>
      <div class="stack side">
        <TotalsPanel :room="room" :stale="!!problem" />
        <CommitPanel v-if="room.summary.phase === 'open'" :room="room" />
        <ProposalDetails :room="room" />
        <CancelPanel v-if="mayCancel" :room="room" />
      </div>
      <VoterList :room="room" />
    </div>
    <component :is="places.discussion" :proposal="room.ref" :space="room.governor.token" />
    <ShareDialog
      v-if="sharing"
      :title="fresh ? 'Your proposal is ready to share' : 'Share this proposal'"
      :subject="room.content.question"
      :path="proposalPath(room.ref)"
      @close="sharing = false"
    />
  </article>
</template>

<style scoped>
h1 {
  overflow: hidden;
}
@media (min-width: 900px) {
  .columns {
    grid-template-rows: auto 1fr;
    row-gap: var(--space-4);
  }
  .side {
    grid-area: 1 / 2 / span 2;
  }
}
</style>
