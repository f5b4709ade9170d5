<script setup lang="ts">
import { useResizeObserver } from '@vueuse/core'
import { computed, nextTick, shallowRef, useTemplateRef, watch } from 'vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import { useWaku } from '../../waku/store.ts'
import type { Message } from '../rules/conversation.ts'
import { formatDay, sameDay } from '../wording.ts'

/** Scrolls through any number of messages, with only a window of them in the page. */
const props = defineProps<{ messages: Message[] }>()
defineSlots<{ default(props: { message: Message }): unknown; empty(): unknown }>()
const size = 80
const step = 20
/** The window moves on when its edge is this many pixels from view. */
const margin = 600

const waku = useWaku()
const today = computed(() => new Date(waku.now).setHours(12, 0, 0, 0))
const scroller = useTemplateRef('scroller')
const content = useTemplateRef('content')
/** The window's first message. Without one, the window follows the newest. */
const firstId = shallowRef<string>()
const marked = shallowRef<string>()
const following = computed(() => firstId.value === undefined)
const lastStart = computed(() => Math.max(0, props.messages.length - size))
const start = computed(() => {
  const index = firstId.value ? props.messages.findIndex(({ id }) => id === firstId.value) : -1
  return index < 0 ? lastStart.value : index
})
const rows = computed(() =>
  props.messages.slice(start.value, start.value + size).map((message, index) => {
    const before = props.messages[start.value + index - 1]
    return { message, opensDay: !before || !sameDay(before.clock, message.clock) }
  }),
)

const items = (): HTMLElement[] => [...(content.value?.querySelectorAll<HTMLElement>('[data-id]') ?? [])]
/** Where `settle` last put the scroll, to tell that from the user's scrolling. */
let settledAt = 0

function settle(): void {
  if (!scroller.value || !following.value) return
  scroller.value.scrollTop = scroller.value.scrollHeight
  settledAt = scroller.value.scrollTop
}

// Keeps what is on screen in place while messages come and go above it.
watch(rows, async () => {
  const box = scroller.value
  const anchor = box && items().find((item) => item.offsetTop + item.offsetHeight > box.scrollTop)
  const before = anchor && anchor.offsetTop - box.scrollTop
  await nextTick()
  if (following.value) settle()
  else if (box && anchor?.isConnected) box.scrollTop = anchor.offsetTop - before!
})

function moveTo(index: number): void {
  firstId.value = props.messages[Math.max(0, Math.min(index, lastStart.value))]?.id
}

function onScroll(): void {
  const { scrollTop, scrollHeight, clientHeight } = scroller.value!
  const below = scrollHeight - scrollTop - clientHeight
  if (following.value && scrollTop >= settledAt) return
  if (below < 24 && start.value >= lastStart.value) {
    firstId.value = undefined
    settledAt = scrollTop
  } else moveTo(start.value + (scrollTop < margin ? -step : below < margin ? step : 0))
}

async function reveal(id: string): Promise<void> {
  const index = props.messages.findIndex((message) => message.id === id)
  if (index < 0) return
  moveTo(index - size / 2)
  marked.value = id
  await nextTick()
  await nextTick()
  const [box, item] = [scroller.value, items().find(({ dataset }) => dataset.id === id)]
  if (!box || !item) return
  box.scrollTop = item.offsetTop - box.clientHeight / 3
  onScroll()
}

function follow(): void {
  firstId.value = marked.value = undefined
  void nextTick(settle)
}

useResizeObserver([scroller, content], settle)
defineExpose({ following, follow, reveal })
</script>

<template>
  <div class="window">
    <div
      ref="scroller"
      class="scroller"
      role="log"
      aria-label="Messages"
      :aria-live="following ? 'polite' : 'off'"
      tabindex="0"
      @scroll.passive="onScroll"
    >
      <div ref="content" class="content">
        <slot v-if="messages.length === 0" name="empty" />
        <div v-for="{ message, opensDay } in rows" :key="message.id" :data-id="message.id">
          <h3 v-if="opensDay" class="small muted">{{ formatDay(message.clock, today) }}</h3>
          <div class="place" :class="{ marked: marked === message.id }"><slot :message="message" /></div>
        </div>
      </div>
    </div>
    <button v-if="!following" type="button" class="button small latest" @click="follow">
      <AppIcon name="down" />Latest
    </button>
  </div>
</template>

<style scoped>
.window {
  position: relative;
  background: var(--page);
}
.scroller {
  position: absolute;
  inset: 0;
  overflow: hidden auto;
  overflow-anchor: none;
  overscroll-behavior: contain;
  outline-offset: -2px;
}
.content {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  align-content: end;
  min-height: 100%;
  padding-block: var(--space-2);
}
.place {
  padding: 3px var(--space-3);
}
.marked {
  background: var(--warn-soft);
}
h3 {
  padding: var(--space-2);
  text-align: center;
}
.latest {
  position: absolute;
  inset: auto var(--space-4) var(--space-3) auto;
  box-shadow: var(--shadow);
}
</style>
