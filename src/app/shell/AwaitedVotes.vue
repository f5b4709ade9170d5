<script setup lang="ts">
import { useIntervalFn } from '@vueuse/core'
import { computed, shallowRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import { loadAwaitedPolls } from '../../polls/index.ts'
import { loadAwaitedProposals } from '../../proposals/index.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { formatSpan } from '../../ui/format/time.ts'
import { useWakuClient } from '../../waku/page-client.ts'
import { useWaku } from '../../waku/store.ts'
import { dueReminders } from './reminders.ts'

/** With reminders on, it stays mounted on every page, and is `shown` only on the front page. */
const props = defineProps<{ account: string; shown: boolean }>()
const reminding = defineModel<boolean>('reminding', { required: true })
const [known, waku, router] = [useKnownTokens(), useWaku(), useRouter()]
const now = (): number => useWakuClient().clock.now()

const key = (): unknown => [props.account, known.tokens, props.shown]
const polls = useLoaded(key, async () => (await loadAwaitedPolls()).awaitedPolls(props.account, known.tokens, now()))
const proposals = useLoaded(key, async () =>
  (await loadAwaitedProposals()).awaitedProposals(props.account, known.tokens, now()),
)
// These go on in a hidden tab if reminders are on, since that is when they are of use.
const isWanted = (): boolean => reminding.value || !document.hidden
useIntervalFn(() => isWanted() && !polls.loading && polls.reload(), 3000)
useIntervalFn(() => isWanted() && !proposals.loading && proposals.reload(), 60_000)

const votes = computed(() =>
  [...(polls.value ?? []), ...(proposals.value ?? [])].sort((a, b) => a.closesAt - b.closesAt),
)
const open = computed(() => votes.value.filter(({ opensAt, closesAt }) => opensAt <= waku.now && waku.now <= closesAt))

const canNotify = typeof Notification !== 'undefined'
const isBlocked = shallowRef(false)
async function toggleReminders(): Promise<void> {
  isBlocked.value = !reminding.value && (await Notification.requestPermission()) !== 'granted'
  reminding.value = !reminding.value && !isBlocked.value
}

const watchedFrom = now()
const given = new Set<string>()
watch(votes, () => {
  if (!reminding.value || !canNotify || Notification.permission !== 'granted') return
  for (const { tag, body, path } of dueReminders(votes.value, watchedFrom, now())) {
    if (given.has(tag)) continue
    given.add(tag)
    try {
      new Notification('Hustings', { body, tag }).onclick = () => {
        window.focus()
        void router.push(path)
      }
    } catch {
      // Chrome on Android lets only a service worker notify.
    }
  }
})
</script>

<template>
  <section v-if="shown" class="stack tight" :class="{ card: open.length > 0 }" data-testid="awaited">
    <div class="row spread">
      <h2 v-if="open.length > 0">Waiting for you</h2>
      <button v-if="canNotify" class="link small" @click="toggleReminders">
        {{ reminding ? 'Stop reminders' : 'Remind me of votes while a tab is open' }}
      </button>
    </div>
    <p v-if="isBlocked" class="small muted" role="alert">Your browser blocks notifications from this site.</p>
    <ul v-if="open.length > 0" class="list">
      <li v-for="vote in open" :key="vote.path" class="row spread">
        <RouterLink :to="vote.path"
          ><bdi>{{ vote.question }}</bdi></RouterLink
        >
        <span class="small muted">{{ vote.kind }}, {{ formatSpan(vote.closesAt - waku.now) }} left</span>
      </li>
    </ul>
  </section>
</template>

<style scoped>
li {
  overflow: hidden;
  overflow-wrap: anywhere;
}
</style>
