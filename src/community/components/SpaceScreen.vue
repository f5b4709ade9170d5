<script setup lang="ts">
import { computed, shallowReactive, watch } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { readToken } from '../../chain/token/token.ts'
import type { PollLink, Screening } from '../../polls/exports/rules.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProfiles } from '../profiles-store.ts'
import { readPresentPower } from '../registry/reads.ts'
import { isInvited, unlistingOf } from '../rules/moderation.ts'
import { useCommunity } from '../store.ts'
import { reasonWords } from '../wording.ts'

/** Screens the polls of one space, whose profile has been read. */
const { space, polls } = defineProps<{ space: TokenRef; polls: PollLink[] }>()
const emit = defineEmits<{ screened: [Screening] }>()
const profiles = useProfiles()
const refreshMs = 60_000
profiles.watchProfile(space, refreshMs)
const profile = computed(() => profiles.of(space)!)
const moderation = useCommunity().watchModeration(space)
/** What has been read stays while a new author is asked about, or anyone's poll would empty the list meanwhile. */
const powers = shallowReactive(new Map<string, bigint>())
useLoaded(
  () => (profile.value.minPower > 0n ? [...new Set(polls.map(({ poll }) => poll.owner))].sort() : undefined),
  async (authors) => {
    const read = await readPresentPower(await readToken(space.chainId, space.address), authors)
    for (const [author, power] of read) powers.set(author, power)
  },
  { refreshMs, retryMs: 8000 },
)

const screening = computed((): Screening => {
  const verdicts = polls.map((link) => {
    const { owner } = link.poll
    const unlisting = unlistingOf(link, profile.value, moderation.value, powers.get(owner))
    return [
      link.id,
      { hiddenBecause: unlisting && reasonWords(unlisting), invited: isInvited(profile.value, owner) },
    ] as const
  })
  return new Map(verdicts)
})
watch(screening, (value) => emit('screened', value), { immediate: true })
</script>

<template><slot /></template>
