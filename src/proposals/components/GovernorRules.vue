<script setup lang="ts">
import { tokenWords } from '../../ui/format/token-amount.ts'
import type { Governor } from '../governor/governor.ts'
import { ticksWords } from '../wording.ts'

defineProps<{ governor: Governor }>()
const percent = new Intl.NumberFormat(undefined, { style: 'percent', maximumFractionDigits: 2 })
</script>

<template>
  <dl class="facts" data-testid="rules">
    <dt>Voting period</dt>
    <dd>{{ ticksWords(governor.settings.votingPeriod, governor) }}</dd>
    <dt>Execution delay</dt>
    <dd>{{ ticksWords(governor.settings.executionDelay, governor) }}</dd>
    <dt>Quorum</dt>
    <dd>{{ percent.format(governor.settings.quorumBps / 10_000) }}</dd>
    <dt>Needed to propose</dt>
    <dd>
      <bdi>{{ tokenWords(governor.settings.proposalThreshold, governor.token) }}</bdi>
    </dd>
  </dl>
</template>
