<script setup lang="ts">
import { computed, defineAsyncComponent } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { sectionPath, type Section } from '../paths.ts'
import { useProfiles } from '../profiles-store.ts'
import { channelBoard } from '../protocol/board.ts'
import { channelsOf } from '../rules/profile.ts'
import SpaceLogo from './SpaceLogo.vue'
import SpaceTabs from './SpaceTabs.vue'
import ThreadView from './ThreadView.vue'

const ManageSection = defineAsyncComponent(() => import('./ManageSection.vue'))
const MembersSection = defineAsyncComponent(() => import('./MembersSection.vue'))

const { token, channel } = defineProps<{ token: Token; section: Section; channel?: string }>()
const profile = useProfiles().watchProfile({ chainId: token.chainId, address: token.address })
const channels = computed(() => channelsOf(profile.value))
const current = computed(() => channel || channels.value[0]!)
</script>

<template>
  <div class="stack">
    <div class="row nowrap">
      <SpaceLogo v-if="profile.value" :logo="profile.value.logo" :size="40" />
      <h1><UserText :text="token.name" /></h1>
    </div>
    <SpaceTabs :space="token" :current="section" />
    <FactoryGate v-if="section === 'manage'" :chain-id="token.chainId" only="registry"
      ><ManageSection :token="token"
    /></FactoryGate>
    <MembersSection v-else-if="section === 'members'" :token="token" />
    <section v-else-if="profile.value" class="card stack" aria-label="Channels">
      <h2 class="visually-hidden">Channels</h2>
      <nav class="tabs" aria-label="Channels">
        <RouterLink
          v-for="name in channels"
          :key="name"
          :to="sectionPath(token, 'channels', name)"
          :aria-current="name === current ? 'page' : undefined"
          >#<UserText :text="name"
        /></RouterLink>
      </nav>
      <ThreadView v-if="channels.includes(current)" :key="current" :board="channelBoard(token, current)" />
      <EmptyState v-else icon="chat" title="This space has no such channel" />
    </section>
    <NoticeBox v-else-if="profile.error" tone="bad">{{ profile.error }}</NoticeBox>
    <EmptyState v-else loading title="Reading the channels" />
  </div>
</template>
