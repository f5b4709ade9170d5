<script setup lang="ts">
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { sectionLabels, sectionPath, type Section } from '../paths.ts'

defineProps<{ space: TokenRef; current?: Section }>()
</script>

<template>
  <nav class="tabs" aria-label="This space">
    <RouterLink :to="`/space/${space.chainId}/${space.address}`" :aria-current="current ? undefined : 'page'"
      >Overview</RouterLink
    >
    <RouterLink
      v-for="(label, section) in sectionLabels"
      :key="section"
      :to="sectionPath(space, section)"
      :aria-current="current === section ? 'page' : undefined"
    >
      {{ label }}
    </RouterLink>
  </nav>
</template>

<style scoped>
@media (max-width: 440px) {
  nav {
    gap: 0;
  }
  nav > a {
    padding-inline: var(--space-2);
    font-size: 0.8125rem;
    line-height: 24px;
  }
}
</style>
