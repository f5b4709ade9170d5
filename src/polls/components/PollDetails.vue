<script setup lang="ts">
import { chainName } from '../../chain/chains.ts'
import { formatMoment } from '../../ui/format/time.ts'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollView } from '../store.ts'
import { methodWords, tokenWords, type Units } from '../wording.ts'

defineProps<{ poll: PollTerms; view: PollView; token?: Units }>()
</script>

<template>
  <section class="card stack" data-testid="details">
    <h2>How it is counted</h2>
    <p class="small">
      <strong>{{ methodWords[poll.method].name }}.</strong> {{ methodWords[poll.method].rule }}
      <template v-if="poll.weighted">A vote weighs as much as the tokens behind it.</template>
      <template v-else-if="poll.token"
        >Each holder of at least <bdi>{{ tokenWords(poll.minToken, token) }}</bdi> has one vote.</template
      >
      <template v-else>Each wallet has one vote. Wallets are free to make, so one person can vote many times.</template>
    </p>
    <dl class="facts">
      <template v-if="poll.token">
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
      <dt>Opened</dt>
      <dd>{{ formatMoment(poll.timestamp) }}</dd>
      <dt>{{ view.result.phase === 'open' ? 'Closes' : 'Closed' }}</dt>
      <dd>{{ formatMoment(poll.endTime) }}</dd>
    </dl>
  </section>
</template>
