<script setup lang="ts">
import { defineAsyncComponent, shallowRef } from 'vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import { useWaku } from '../../waku/store.ts'
import { decodeLink, pollPath, type PollLink } from '../protocol/link.ts'
import { closingWords } from '../wording.ts'

// The question comes from the link and shows at once. Everything that needs the network loads behind it.
const PollBody = defineAsyncComponent(() => import('../components/PollBody.vue'))

const props = defineProps<{ code: string }>()
const waku = useWaku()

function readLink(): { link?: PollLink; problem?: string } {
  try {
    const link = decodeLink(props.code)
    if (link.poll.app === waku.client().options.appName) return { link }
    return { problem: 'This poll was made on another Hustings site, with a network of its own. Open the link there.' }
  } catch (error) {
    return { problem: (error as Error).message }
  }
}

const { link, problem } = readLink()
const fresh = history.state?.fresh === true
if (fresh) history.replaceState({ ...history.state, fresh: false }, '')
const sharing = shallowRef(fresh)
const forged = shallowRef(false)
// A private question stays out of the browser's list of titles.
useTitle(() => (link?.key ? 'Private poll' : link?.poll.question))
</script>

<template>
  <EmptyState v-if="!link || forged" page icon="alert" title="This poll cannot be opened">
    {{
      problem ??
      'It was not signed by the account that it names as its author. Someone has altered or forged this link.'
    }}
    <template #action><RouterLink to="/" class="button">See other polls</RouterLink></template>
  </EmptyState>
  <article v-else class="stack">
    <div class="row spread nowrap">
      <p class="row muted nowrap">
        <AppIcon name="clock" /><span data-testid="closing">{{ closingWords(link.poll.endTime, waku.now) }}</span>
      </p>
      <button class="button small" @click="sharing = true"><AppIcon name="share" />Share</button>
    </div>
    <h1 dir="auto">{{ link.poll.question }}</h1>
    <PollBody :link="link" @forged="forged = true" />
    <ShareDialog
      v-if="sharing"
      :title="fresh ? 'Your poll is ready to share' : 'Share this poll'"
      :subject="link.poll.question"
      :path="pollPath(link)"
      @close="sharing = false"
    >
      <NoticeBox v-if="link.key" tone="warn">Anyone with this link can read the poll and every ballot.</NoticeBox>
    </ShareDialog>
  </article>
</template>
