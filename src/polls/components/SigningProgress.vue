<script setup lang="ts">
import { computed } from 'vue'
import DeliverySteps from '../../ui/components/DeliverySteps.vue'
import { useWaku } from '../../waku/store.ts'
import type { PollView } from '../store.ts'

/** `ids` are the outbox ids of a signed roll's messages. */
const props = defineProps<{ ids: string[]; view: PollView }>()
const waku = useWaku()
/** The message that has come least far. */
const slowest = computed(() => {
  const parts = props.ids.map((id) => waku.outbox.get(id))
  return parts.at(parts.findIndex((part) => part?.state !== 'stored'))
})
</script>

<template>
  <template v-if="slowest">
    <DeliverySteps :state="slowest.state" :problem="slowest.problem" />
    <p v-if="view.powerUnconfirmed" class="small muted">
      Voting power rests on one RPC’s word. {{ view.powerUnconfirmed }}
    </p>
  </template>
</template>
