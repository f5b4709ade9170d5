<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '../../ui/format/text.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { isPending } from '../../waku/outbox/outbox.ts'
import { useWaku } from '../../waku/store.ts'

const mostShown = 10
const waku = useWaku()
const states = {
  queued: ['Queued', 'warn'],
  sent: ['Sent', 'warn'],
  stored: ['Stored', 'good'],
  expired: ['Too late', 'bad'],
}
const items = computed(() =>
  [...waku.outbox.values()].sort((a, b) => Number(isPending(b)) - Number(isPending(a)) || b.created - a.created),
)
const waiting = computed(() => items.value.filter(isPending).length)
</script>

<template>
  <section class="card stack">
    <div class="row spread">
      <h2>Outbox</h2>
      <button v-if="waiting > 0" class="button small" @click="waku.retryNow()">Try again now</button>
    </div>
    <p class="small muted">
      {{ waiting > 0 ? `${counted(waiting, 'message')} waiting.` : 'Nothing is waiting.' }}
      What you send stays in this browser until a node has stored it.
    </p>
    <ul v-if="items.length > 0" class="list">
      <li v-for="item in items.slice(0, mostShown)" :key="item.id" data-testid="outbox-item" :data-state="item.state">
        <div class="row spread">
          <span
            >{{ item.label }} <span class="small muted">{{ formatMoment(item.created) }}</span></span
          >
          <span class="badge" :class="states[item.state][1]">{{ states[item.state][0] }}</span>
        </div>
        <p v-if="item.problem" class="small muted">Tried {{ counted(item.attempts, 'time') }}. {{ item.problem }}</p>
      </li>
    </ul>
    <p v-if="items.length > mostShown" class="small muted">
      And {{ (items.length - mostShown).toLocaleString() }} more.
    </p>
  </section>
</template>
