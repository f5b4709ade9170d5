<script setup lang="ts">
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { sectionLabels, sectionPath, type Section } from '../paths.ts'

defineProps<{ space: TokenRef; current?: Section }>()
</script>

<template>
  <nav class="tabs" aria-label="This space">
    <RouterLink :to="`/space/${space.chainId}/${space.address}`">Overview</RouterLink>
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
