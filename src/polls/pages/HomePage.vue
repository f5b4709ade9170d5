<script setup lang="ts">
import AppIcon from '../../ui/components/AppIcon.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import PollList from '../components/PollList.vue'

useTitle(() => undefined)
</script>

<template>
  <div class="stack loose">
    <section class="hero stack">
      <h1>Ask your community. Count it yourself.</h1>
      <p class="muted">
        Hustings is token voting with no server: voting is free, and your own browser checks every vote.
      </p>
      <div class="row">
        <RouterLink to="/new-poll" class="button primary"><AppIcon name="plus" />New poll</RouterLink>
        <RouterLink to="/new-token" class="button">Make a token</RouterLink>
      </div>
    </section>
    <PollList />
  </div>
</template>

<style scoped>
.hero {
  padding: clamp(20px, 4vw, 44px);
  border-radius: var(--radius);
  background: var(--accent-soft);
}
.hero p {
  max-width: 36rem;
  font-size: 1.0625rem;
}
</style>
