<script setup lang="ts">
import { defineAsyncComponent } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { formatMoment } from '../../ui/format/time.ts'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollView } from '../store.ts'
import type { Units } from '../wording.ts'
import PollRules from './PollRules.vue'

const SourceList = defineAsyncComponent(() => import('../electorate/SourceList.vue'))

defineProps<{ poll: PollTerms; view: PollView; token?: Units }>()
</script>

<template>
  <section class="card stack" data-testid="details">
    <h2>How it is counted</h2>
    <PollRules :poll="poll" :token="token" :summed="!!poll.sources" />
    <SourceList
      v-if="poll.sources"
      :sources="poll.sources"
      :times="view.snapshot?.known ? view.snapshot.value.sourceTimes : undefined"
    />
    <dl class="facts">
      <template v-if="poll.token && !poll.sources">
        <dt>Token</dt>
        <dd>
          <RouterLink :to="`/space/${poll.chainId}/${poll.token}`">
            <TokenLabel :chain-id="poll.chainId" :address="poll.token" />
          </RouterLink>
        </dd>
        <dt>Power as of</dt>
        <dd>
          {{ !view.snapshot ? '…' : view.snapshot.known ? formatMoment(view.snapshot.value.time) : 'Unknown' }}
          <div class="small muted">
            {{ poll.source === 'balance' ? 'Balances' : 'Delegated votes' }} at block {{ poll.block.toLocaleString() }}
          </div>
        </dd>
      </template>
      <dt>Chain</dt>
      <dd>{{ chainName(poll.chainId) }}</dd>
      <dt>{{ poll.startTime ? 'Voting from' : 'Opened' }}</dt>
      <dd>{{ formatMoment(poll.startTime ?? poll.timestamp) }}</dd>
      <dt>{{ view.result.phase === 'open' ? 'Closes' : 'Closed' }}</dt>
      <dd>{{ formatMoment(poll.endTime) }}</dd>
    </dl>
  </section>
</template>
