<script setup lang="ts">
import { computed } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import UserText from '../../ui/components/UserText.vue'
import { counted } from '../../ui/format/text.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { useProfiles } from '../profiles-store.ts'
import { basisWords } from '../wording.ts'
import SpaceLogo from './SpaceLogo.vue'
import SpaceTabs from './SpaceTabs.vue'

const { token } = defineProps<{ token: Token }>()
const loaded = useProfiles().watchProfile({ chainId: token.chainId, address: token.address })
const profile = computed(() => (loaded.value?.saved ? loaded.value : undefined))
const listers = computed(() => {
  const { minPower = 0n, authors = [] } = profile.value ?? {}
  const holders = minPower > 0n && `holders of at least ${tokenWords(minPower, token)}`
  return [holders, authors.length > 0 && counted(authors.length, 'named author')].filter(Boolean).join(' and ')
})
</script>

<template>
  <div class="stack">
    <section v-if="profile" class="card row nowrap profile" aria-label="Profile">
      <SpaceLogo :logo="profile.logo" :size="64" />
      <div class="stack tight grow">
        <p v-if="profile.description" class="lines" dir="auto"><UserText :text="profile.description" /></p>
        <p v-if="profile.links.length > 0" class="row">
          <a v-for="link in profile.links" :key="link" :href="link" dir="ltr" target="_blank" rel="noreferrer">{{
            link.replace(/^https:\/\/|\/$/g, '')
          }}</a>
        </p>
        <p class="row small" data-testid="behind">
          <span class="muted">Run by</span>
          <AddressLabel v-for="admin in profile.admins" :key="admin" :address="admin" :chain-id="token.chainId" />
          <span class="muted">The role comes from {{ basisWords[profile.basis] }}.</span>
        </p>
        <p v-if="listers" class="small muted">
          Besides admins and moderators, only <bdi>{{ listers }}</bdi> can list a poll here.
        </p>
      </div>
    </section>
    <SpaceTabs :space="token" />
  </div>
</template>

<style scoped>
.profile {
  align-items: flex-start;
  gap: var(--space-4);
}
a {
  overflow-wrap: anywhere;
}
</style>
