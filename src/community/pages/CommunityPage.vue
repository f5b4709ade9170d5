<script setup lang="ts">
import { SpaceLoader } from '../../tokens/exports/page.ts'
import CommunityBody from '../components/CommunityBody.vue'
import { sectionLabels, type Section } from '../paths.ts'

defineProps<{ chainId: string; address: string; section: Section; channel?: string }>()
</script>

<template>
  <SpaceLoader v-slot="{ token }" :chain-id="chainId" :address="address" :title="sectionLabels[section]">
    <CommunityBody :token="token" :section="section" :channel="channel" />
  </SpaceLoader>
</template>
