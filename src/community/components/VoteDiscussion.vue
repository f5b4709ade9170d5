<script setup lang="ts">
import { computed } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { usePolls } from '../../polls/exports/page.ts'
import type { PollLink } from '../../polls/exports/rules.ts'
import type { ProposalRef } from '../../proposals/exports/page.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useProfiles } from '../profiles-store.ts'
import { pollBoard, proposalBoard } from '../protocol/board.ts'
import { mayModerate } from '../rules/profile.ts'
import { useCommunity } from '../store.ts'
import { useWriter } from '../writer-store.ts'
import PersonLabel from './PersonLabel.vue'
import ThreadView from './ThreadView.vue'

/** Takes a poll, or a proposal and its space. */
const { poll, proposal, space } = defineProps<{ poll?: PollLink; proposal?: ProposalRef; space?: TokenRef }>()
const [wallet, polls, profiles, writer] = [useWallet(), usePolls(), useProfiles(), useWriter()]
const board = poll ? pollBoard(poll) : proposalBoard(space!, proposal!)
const moderation = useCommunity().watchModeration(board.space)
const hiding = computed(() => poll && moderation.value.hidden.get(poll.id))
const mayHide = computed(
  () => poll?.poll.visibility === 'listed' && mayModerate(profiles.of(board.space), wallet.account),
)
const toggle = useAction(() => writer.moderate(board.space!, hiding.value ? 'unhide' : 'hide', poll!.id))
</script>

<template>
  <div class="stack">
    <p v-if="board.key" class="small muted">Encrypted: only people who have this poll’s link can read it.</p>
    <NoticeBox v-if="hiding" tone="warn" data-testid="poll-hidden">
      <PersonLabel :account="hiding.account" /> has hidden this poll from the space’s list. Its ballots and its result
      are not affected.
    </NoticeBox>
    <ThreadView :board="board" @took-part="poll && polls.noteTookPart(poll)" />
    <div v-if="mayHide" class="row">
      <button type="button" class="button small" :aria-busy="toggle.busy" @click="toggle.run()">
        {{ hiding ? 'List this poll again' : 'Hide this poll from the list' }}
      </button>
    </div>
    <NoticeBox v-if="toggle.error" tone="bad">{{ toggle.error }}</NoticeBox>
  </div>
</template>
