<script setup lang="ts">
import { chainName } from '../../chain/chains.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { formatMoment } from '../../ui/format/time.ts'
import type { Room } from '../store.ts'
import { ticksWords, tickWords } from '../wording.ts'

defineProps<{ room: Room }>()
</script>

<template>
  <section class="card stack">
    <h2>Details</h2>
    <dl class="facts">
      <dt>Proposed</dt>
      <dd>{{ formatMoment(room.summary.createdAt) }}</dd>
      <dt>Power as of</dt>
      <dd>{{ tickWords(room.summary.snapshot, room.governor) }}</dd>
      <dt>Deadline</dt>
      <dd>{{ tickWords(room.summary.deadline, room.governor) }}</dd>
      <template v-if="room.summary.phase === 'open' && room.summary.lastDeadline > room.summary.deadline">
        <dt>At the latest</dt>
        <dd>{{ tickWords(room.summary.lastDeadline, room.governor) }}</dd>
      </template>
      <dt>Execution delay</dt>
      <dd>{{ ticksWords(Number(room.summary.executableAt - room.summary.deadline - 1n), room.governor) }}</dd>
      <dt>Treasury</dt>
      <dd><AddressLabel :address="room.ref.governor" :chain-id="room.ref.chainId" contract /></dd>
      <dt>Chain</dt>
      <dd>{{ chainName(room.ref.chainId) }}</dd>
    </dl>
  </section>
</template>
