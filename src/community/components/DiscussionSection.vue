<script setup lang="ts">
import { defineAsyncComponent, shallowRef } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { PollLink } from '../../polls/exports/rules.ts'
import type { ProposalRef } from '../../proposals/exports/page.ts'
import AppIcon from '../../ui/components/AppIcon.vue'

// Whoever comes only to vote loads no more than this, and opens no channel.
const VoteDiscussion = defineAsyncComponent(() => import('./VoteDiscussion.vue'))

defineProps<{ poll?: PollLink; proposal?: ProposalRef; space?: TokenRef }>()
const open = shallowRef(false)
</script>

<template>
  <section class="card stack" aria-label="Discussion">
    <div class="row spread">
      <h2>Discussion</h2>
      <button type="button" class="button" :aria-expanded="open" @click="open = !open">
        <AppIcon name="chat" />{{ open ? 'Hide comments' : 'Read and comment' }}
      </button>
    </div>
    <VoteDiscussion v-if="open" :poll="poll" :proposal="proposal" :space="space" />
  </section>
</template>
