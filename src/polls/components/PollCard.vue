<script setup lang="ts">
import { computed } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import { useWaku } from '../../waku/store.ts'
import { pollPath, type PollLink } from '../protocol/link.ts'
import { closingWords } from '../wording.ts'

/** `unchecked`: the signature has not been checked, so the card names no author. It fetches nothing either. */
const props = defineProps<{ link: PollLink; voted?: boolean; unchecked?: boolean }>()
const waku = useWaku()
const poll = computed(() => props.link.poll)
const path = computed(() => pollPath(props.link))
const open = computed(() => waku.now <= poll.value.endTime)
</script>

<template>
  <RouterLink :to="path" class="card poll" data-testid="poll-card">
    <span class="row small muted">
      <span class="badge" :class="{ good: open }">{{ open ? 'Open' : 'Closed' }}</span>
      <span v-if="voted" class="badge accent"><AppIcon name="check" :size="14" />Voted</span>
      <span v-if="link.key" class="badge"><AppIcon name="lock" :size="14" />Private</span>
      {{ closingWords(poll.endTime, waku.now).replace(/^Closed /, '') }}
    </span>
    <strong class="card-title" dir="auto">{{ poll.question }}</strong>
    <span class="row spread small muted">
      <AddressLabel v-if="!unchecked" :address="poll.owner" :chain-id="poll.chainId" plain />
      <span v-else>{{ poll.answers.length }} answers</span>
      <span v-if="poll.token && unchecked">Token {{ shortAddress(poll.token) }}</span>
      <TokenLabel v-else-if="poll.token" :chain-id="poll.chainId" :address="poll.token" />
      <span v-else>Any wallet</span>
    </span>
  </RouterLink>
</template>

<style scoped>
.poll {
  display: flex;
  flex-direction: column;
  gap: var(--space-3);
  height: 100%;
  overflow: hidden;
}
strong {
  margin-bottom: auto;
}
</style>
