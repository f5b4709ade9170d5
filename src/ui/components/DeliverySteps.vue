<script setup lang="ts">
import { computed } from 'vue'
import type { Delivery } from '../../waku/outbox/outbox.ts'
import AppIcon from './AppIcon.vue'

const props = defineProps<{ state: Delivery; problem?: string }>()
const steps = ['Queued', 'Sent', 'Stored']
const reached = computed(() => ({ expired: -1, queued: 0, sent: 1, stored: 2 })[props.state])
const sentences: Record<Delivery, string> = {
  queued: 'Queued in this browser. It goes out as soon as the network takes it.',
  sent: 'Sent. Waiting for the network to confirm that it has kept it.',
  stored: 'Stored on the network. You can close this page.',
  expired: 'It did not reach the network before the deadline, so it does not count.',
}
</script>

<template>
  <div class="stack tight" data-testid="delivery" :data-state="state">
    <div v-if="state !== 'expired'" class="row" aria-hidden="true">
      <span v-for="(step, index) in steps" :key="step" class="badge" :class="{ good: index <= reached }">
        <AppIcon v-if="index <= reached" name="check" :size="14" />
        <span v-else-if="index === reached + 1" class="spinner" />
        {{ step }}
      </span>
    </div>
    <p class="small muted" role="status">{{ sentences[state] }} {{ problem }}</p>
  </div>
</template>
