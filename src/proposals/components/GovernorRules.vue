<script setup lang="ts">
import { tokenWords } from '../../ui/format/token-amount.ts'
import type { Governor } from '../store.ts'
import { percentWords, ticksWords } from '../wording.ts'

defineProps<{ governor: Governor }>()
</script>

<template>
  <dl class="facts" data-testid="rules">
    <dt>Voting period</dt>
    <dd>{{ ticksWords(governor.settings.votingPeriod, governor) }}</dd>
    <dt>Execution delay</dt>
    <dd>{{ ticksWords(governor.settings.executionDelay, governor) }}</dd>
    <template v-if="governor.version > 1">
      <dt>Time to answer a late vote</dt>
      <dd>{{ ticksWords(governor.settings.voteExtension, governor) }}</dd>
    </template>
    <dt>Quorum</dt>
    <dd>{{ percentWords(governor.settings.quorumBps) }}</dd>
    <dt>Needed to propose</dt>
    <dd>
      <bdi>{{ tokenWords(governor.settings.proposalThreshold, governor.token) }}</bdi>
    </dd>
  </dl>
</template>
