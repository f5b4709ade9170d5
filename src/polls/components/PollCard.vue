<script setup lang="ts">
import { computed } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import { useWaku } from '../../waku/store.ts'
import { pollPath, type PollLink } from '../protocol/link.ts'
import { closingWords } from '../wording.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { counted } from '../../ui/format/text.ts'
import { usePolls } from '../store.ts'

/** `unchecked`: the signature has not been checked, so the card names no author. It fetches nothing either. */
const props = defineProps<{ link: PollLink; voted?: boolean; unchecked?: boolean }>()
const waku = useWaku()
const polls = props.unchecked ? undefined : usePolls()
const poll = computed(() => props.link.poll)
const path = computed(() => pollPath(props.link))
const figures = useLoaded(
  () => (props.unchecked ? undefined : props.link.id),
  () => polls!.knownFigures(props.link),
  { refreshMs: 5000 },
)
const state = computed(() => {
  if (figures.value?.withdrawn) return 'Withdrawn'
  if (waku.now < (poll.value.startTime ?? 0)) return 'Not open yet'
  return waku.now <= poll.value.endTime ? 'Open' : 'Closed'
})
const leader = computed(() => {
  const winners = figures.value?.tally.winners ?? []
  return winners.length === 1 && !figures.value?.withdrawn ? poll.value.answers[winners[0]!] : undefined
})
</script>

<template>
  <RouterLink :to="path" class="card poll" data-testid="poll-card">
    <span class="row small muted">
      <span class="badge" :class="{ good: state === 'Open' }">{{ state }}</span>
      <span v-if="poll.seal" class="badge">Sealed ballots</span>
      <span v-if="voted" class="badge accent"><AppIcon name="check" :size="14" />Voted</span>
      <span v-if="link.key" class="badge"><AppIcon name="lock" :size="14" />Private</span>
      {{ closingWords(poll.endTime, waku.now).replace(/^Closed /, '') }}
    </span>
    <strong class="card-title" dir="auto">{{ poll.question }}</strong>
    <span v-if="figures.value?.ballots" class="small muted" data-testid="card-figures">
      {{ counted(figures.value.ballots, 'ballot')
      }}<template v-if="leader"
        >. Leading: <bdi>{{ leader }}</bdi></template
      >
    </span>
    <span class="row spread small muted">
      <AddressLabel v-if="!unchecked" :address="poll.owner" :chain-id="poll.chainId" plain />
      <span v-else>{{ poll.answers.length }} answers</span>
      <span v-if="poll.sources">{{ counted(poll.sources.length, 'source') }} of power</span>
      <span v-else-if="poll.token && unchecked">Token {{ shortAddress(poll.token) }}</span>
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
