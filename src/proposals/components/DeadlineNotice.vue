<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { isTooLateToTurn } from '../rules/deadline.ts'
import type { Room } from '../store.ts'
import { tickWords } from '../wording.ts'

defineProps<{ room: Room }>()
</script>

<template>
  <NoticeBox
    v-if="room.summary.phase === 'open' && room.summary.deadline > room.summary.firstDeadline"
    data-testid="extended"
  >
    <strong>Voting was extended</strong>, because a late vote changed the outcome. Ballots that were signed earlier are
    still good, and can be committed. New deadline: {{ tickWords(room.summary.deadline, room.governor) }}.
    <template v-if="isTooLateToTurn(room)"
      >This is the last extension. If the proposal stops passing now, it cannot pass again.</template
    >
  </NoticeBox>
</template>
