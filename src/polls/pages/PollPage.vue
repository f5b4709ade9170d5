<script setup lang="ts">
import { computed, defineAsyncComponent, shallowRef } from 'vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import { places } from '../../ui/places.ts'
import { useWaku } from '../../waku/store.ts'
import { readLink, type PollLink, type PollRef } from '../protocol/link.ts'
import { closingWords } from '../wording.ts'

// The question comes from the link and shows at once. Everything that needs the network loads behind it.
const PollBody = defineAsyncComponent(() => import('../components/PollBody.vue'))
const PollSearch = defineAsyncComponent(() => import('../components/PollSearch.vue'))
const SharePoll = defineAsyncComponent(() => import('../components/SharePoll.vue'))

const props = defineProps<{ code: string }>()
const waku = useWaku()

function open(): { target?: PollLink | PollRef; problem?: string } {
  try {
    const target = readLink(props.code)
    if (!('poll' in target) || target.poll.app === waku.settings?.appName) return { target }
    return { problem: 'This poll was made on another Hustings site, with a network of its own. Open the link there.' }
  } catch (error) {
    return { problem: (error as Error).message }
  }
}

const { target, problem } = open()
/** The poll of a short link, once it has been found. */
const found = shallowRef<PollLink>()
const link = computed(() => (target && 'poll' in target ? target : found.value))
const fresh = history.state?.fresh === true
if (fresh) history.replaceState({ ...history.state, fresh: false }, '')
const sharing = shallowRef(fresh)
const forged = shallowRef(false)
const withdrawn = shallowRef(false)
/** What other features add waits for the poll itself. */
const bodyShown = shallowRef(false)
// A private question stays out of the browser's list of titles.
useTitle(() => (target?.key ? 'Private poll' : link.value?.poll.question))
</script>

<template>
  <EmptyState v-if="!target || forged" page icon="alert" title="This poll cannot be opened">
    {{
      problem ??
      'It was not signed by the account that it names as its author. Someone has altered or forged this link.'
    }}
    <template #action><RouterLink to="/" class="button">See other polls</RouterLink></template>
  </EmptyState>
  <PollSearch v-else-if="!link" :target="target" @found="found = $event" />
  <article v-else class="stack">
    <div class="row spread nowrap">
      <p class="row muted nowrap">
        <AppIcon name="clock" /><span data-testid="closing">{{
          withdrawn ? 'No longer open' : closingWords(link.poll.endTime, waku.now)
        }}</span>
      </p>
      <button class="button small" @click="sharing = true"><AppIcon name="share" />Share</button>
    </div>
    <h1 dir="auto">{{ link.poll.question }}</h1>
    <PollBody :link="link" @forged="forged = true" @withdrawn="withdrawn = true" @vue:mounted="bodyShown = true" />
    <component :is="places.discussion" v-if="bodyShown" :poll="link" />
    <SharePoll v-if="sharing" :link="link" :fresh="fresh" @close="sharing = false" />
  </article>
</template>
