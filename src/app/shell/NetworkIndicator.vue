<script setup lang="ts">
import { useWaku } from '../../waku/store.ts'

const waku = useWaku()
const labels = { connecting: 'Connecting', live: 'Live', degraded: 'Unsteady', offline: 'Offline' }
</script>

<template>
  <RouterLink
    to="/network"
    class="button quiet small indicator"
    data-testid="health"
    :data-level="waku.health.level"
    :title="waku.health.sentence"
  >
    <span class="dot" />
    <span class="visually-hidden">Network:</span>
    <span class="label">{{ labels[waku.health.level] }}</span>
  </RouterLink>
</template>

<style scoped>
.indicator {
  color: var(--muted);
  font-size: 0.875rem;
}
.dot {
  width: 10px;
  height: 10px;
  border-radius: 50%;
  background: var(--border-strong);
}
[data-level='live'] .dot {
  background: var(--good);
}
[data-level='degraded'] .dot {
  border-radius: 2px;
  background: var(--warn);
  rotate: 45deg;
}
[data-level='offline'] .dot {
  border: 2px solid var(--bad);
  background: none;
}
@media (max-width: 479px) {
  .label {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
  }
}
</style>
