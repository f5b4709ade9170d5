<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProposals } from '../store.ts'
import GovernorChooser from './GovernorChooser.vue'
import GovernorProposals from './GovernorProposals.vue'

const props = defineProps<{ token: Token }>()
const proposals = useProposals()
/** A passed proposal can change the rules, or move the governor. */
const refreshMs = 30_000
const tokenKey = (): string => `${props.token.chainId}/${props.token.address}`
const official = useLoaded(
  () => (props.token.hasCheckpoints ? tokenKey() : undefined),
  () => proposals.readOfficialGovernors(props.token),
  { refreshMs },
)

const chosen = shallowRef<string>()
watch(tokenKey, () => (chosen.value = proposals.chosenGovernor(props.token)), { immediate: true })
watch(chosen, (address) => proposals.chooseGovernor(props.token, address))
const unofficial = useLoaded(
  () => (official.value?.length === 0 ? chosen.value : undefined),
  async (address) => {
    const governor = await proposals.readGovernor(props.token.chainId, address)
    if (governor.token.address !== props.token.address) throw new Error('That voting contract is another token’s.')
    return governor
  },
  { refreshMs },
)

const governor = computed(() => official.value?.[0] ?? unofficial.value)
const earlier = computed(() => official.value?.[1])
const showingEarlier = shallowRef(false)
</script>

<template>
  <EmptyState v-if="!token.hasCheckpoints" icon="info" title="This token cannot have binding proposals">
    They need a token that records its holders’ past voting power (ERC-5805), and this one does not. Polls work with any
    token.
  </EmptyState>
  <div v-else class="stack">
    <GovernorChooser v-if="official.value?.length === 0" v-model="chosen" :token="token" />
    <NoticeBox v-if="official.error ?? unofficial.error" tone="bad">
      {{ official.error ?? unofficial.error }}
      <button class="link" @click="(official.error ? official : unofficial).reload()">Try again</button>
    </NoticeBox>
    <GovernorProposals v-if="governor" :key="governor.address" :governor="governor" />
    <EmptyState v-else-if="official.loading || unofficial.loading" loading title="Reading the voting contract" />
    <template v-if="earlier">
      <div class="row">
        <button class="button" :aria-expanded="showingEarlier" @click="showingEarlier = !showingEarlier">
          Proposals and treasury before the move
        </button>
      </div>
      <GovernorProposals v-if="showingEarlier" :governor="earlier" />
    </template>
  </div>
</template>
