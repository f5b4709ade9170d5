<script setup lang="ts">
import { shallowRef } from 'vue'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import UserText from '../../ui/components/UserText.vue'
import { proposalPath } from '../protocol/link.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProposals, type Governor } from '../store.ts'
import GovernorRules from './GovernorRules.vue'
import ProposalStage from './ProposalStage.vue'
import TreasuryPanel from './TreasuryPanel.vue'
import UnofficialNotice from './UnofficialNotice.vue'
import VersionNotice from './VersionNotice.vue'

const props = defineProps<{ governor: Governor }>()
const proposals = useProposals()
const page = 10
const limit = shallowRef(page)
const list = useLoaded(
  () => props.governor.address,
  () => proposals.getVotingRooms(props.governor, limit.value),
  { refreshMs: 8000 },
)

function showMore(): void {
  limit.value += page
  void list.reload()
}
</script>

<template>
  <UnofficialNotice :governor="governor" />
  <VersionNotice :governor="governor" advise />
  <div class="stack">
    <section class="stack">
      <div class="row spread">
        <h2>Proposals</h2>
        <RouterLink :to="`/new-proposal/${governor.chainId}/${governor.address}`" class="button primary">
          <AppIcon name="plus" />New proposal
        </RouterLink>
      </div>
      <NoticeBox v-if="list.error" tone="warn">
        {{ list.value && 'This list may be out of date.' }} {{ list.error }}
        <button class="link" @click="list.reload">Try again</button>
      </NoticeBox>
      <EmptyState v-if="list.value?.total === 0" icon="poll" title="No proposals yet">
        A proposal is a binding vote. One that passes can spend from the treasury.
      </EmptyState>
      <template v-else-if="list.value">
        <RouterLink
          v-for="room in list.value.rooms"
          :key="room.ref.id"
          :to="proposalPath(room.ref)"
          class="card stack tight"
          data-testid="proposal-card"
        >
          <ProposalStage :proposal="room" class="small muted" />
          <strong class="card-title" dir="auto"
            ><UserText :text="room.content.question.trim() || 'A proposal with no question'"
          /></strong>
          <span class="row spread small muted">
            <AddressLabel :address="room.summary.proposer" :chain-id="governor.chainId" plain />
            {{ counted(room.summary.voterCount, 'committed vote') }} ·
            {{ counted(room.content.actions.length, 'action') }}
          </span>
        </RouterLink>
        <button v-if="list.value.total > list.value.rooms.length" class="button" @click="showMore">
          Show older ({{ (list.value.total - list.value.rooms.length).toLocaleString() }})
        </button>
      </template>
      <EmptyState v-else-if="!list.error" loading title="Reading the proposals" />
    </section>
    <div class="panels">
      <TreasuryPanel :governor="governor" />
      <section class="card stack">
        <h2>Rules</h2>
        <GovernorRules :governor="governor" />
      </section>
    </div>
  </div>
</template>

<style scoped>
.panels {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 19rem), 1fr));
  gap: var(--space-4);
}
</style>
