<script setup lang="ts">
import { shallowRef, watch } from 'vue'
import { findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import { getItem, setItem } from '../../storage/local-storage.ts'
import type { Token } from '../../chain/token/token.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { readGovernor } from '../governor/governor.ts'
import GovernorChooser from './GovernorChooser.vue'
import GovernorProposals from './GovernorProposals.vue'

const props = defineProps<{ token: Token }>()
const official = useLoaded(
  () => (props.token.hasCheckpoints ? ([props.token.chainId, props.token.address] as const) : undefined),
  async (token) => ({ address: await findOfficialGovernor(...token) }),
)

const choiceKey = (): string => `hustings.governor.v1.${props.token.chainId}.${props.token.address}`
const chosen = shallowRef<string>()
watch(choiceKey, (key) => (chosen.value = getItem(key)), { immediate: true })
watch(chosen, (address) => setItem(choiceKey(), address))

const governor = useLoaded(
  () => official.value && (official.value.address ?? chosen.value),
  async (address) => {
    const governor = await readGovernor(props.token.chainId, address)
    if (governor.token.address !== props.token.address) throw new Error('That voting contract is another token’s.')
    return governor
  },
)
</script>

<template>
  <EmptyState v-if="!token.hasCheckpoints" icon="info" title="This token cannot have binding proposals">
    They need a token that records its holders’ past voting power (ERC-5805), and this one does not. Polls work with any
    token.
  </EmptyState>
  <div v-else class="stack">
    <GovernorChooser v-if="official.value && !official.value.address" v-model="chosen" :token="token" />
    <NoticeBox v-if="official.error ?? governor.error" tone="bad">
      {{ official.error ?? governor.error }}
      <button class="link" @click="(official.error ? official : governor).reload()">Try again</button>
    </NoticeBox>
    <GovernorProposals v-else-if="governor.value" :key="governor.value.address" :governor="governor.value" />
    <EmptyState v-else-if="official.loading || governor.loading" loading title="Reading the voting contract" />
  </div>
</template>
