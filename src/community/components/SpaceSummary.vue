<script setup lang="ts">
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import UserText from '../../ui/components/UserText.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useProfiles } from '../profiles-store.ts'
import SpaceLogo from './SpaceLogo.vue'

const props = defineProps<{ space: TokenRef }>()
const profile = useLoaded(() => props.space, useProfiles().load, { retryMs: 8000 })
</script>

<template>
  <span v-if="profile.value && (profile.value.description || profile.value.logo !== '0x')" class="row nowrap">
    <SpaceLogo :logo="profile.value.logo" :size="40" />
    <span class="small muted words"><UserText :text="profile.value.description" /></span>
  </span>
</template>

<style scoped>
.words {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}
</style>
