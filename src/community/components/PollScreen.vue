<script setup lang="ts">
import { computed, defineAsyncComponent, shallowReactive, watch } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { PollLink, Screening } from '../../polls/exports/rules.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProfiles } from '../profiles-store.ts'

// Only a space that has saved a profile has rules, so only that costs a channel.
const SpaceScreen = defineAsyncComponent(() => import('./SpaceScreen.vue'))

/** Applies each space's rule and moderation to a list. The first spaces in it are screened. */
const props = defineProps<{ polls: PollLink[] }>()
const emit = defineEmits<{ screened: [Screening] }>()
const profiles = useProfiles()
const mostSpaces = 24

const groups = computed(() =>
  [
    ...Map.groupBy(
      props.polls.filter(({ poll }) => poll.token),
      ({ poll }) => `${poll.chainId}/${poll.token}`,
    ),
  ]
    .slice(0, mostSpaces)
    .map(([key, polls]) => ({
      key,
      polls,
      space: { chainId: polls[0]!.poll.chainId, address: polls[0]!.poll.token! },
    })),
)
useLoaded(
  (): TokenRef[] => groups.value.map(({ space }) => space),
  (spaces) => Promise.all(spaces.filter((space) => !profiles.of(space)).map(profiles.load)),
  { retryMs: 30_000 },
)
const governed = computed(() => groups.value.filter(({ space }) => profiles.of(space)?.saved))
const bySpace = shallowReactive(new Map<string, Screening>())
watch(bySpace, () => emit('screened', new Map([...bySpace.values()].flatMap((screening) => [...screening]))))
</script>

<template>
  <SpaceScreen
    v-for="{ key, space, polls: own } in governed"
    :key="key"
    :space="space"
    :polls="own"
    @screened="bySpace.set(key, $event)"
  />
</template>
