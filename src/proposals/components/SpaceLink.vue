<script setup lang="ts">
import { shortAddress } from '../../chain/address.ts'
import type { Token } from '../../chain/token/token.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import UserText from '../../ui/components/UserText.vue'

defineProps<{ token: Token }>()
</script>

<template>
  <p>
    <RouterLink :to="`/space/${token.chainId}/${token.address}`">
      <AppIcon name="back" /><UserText :text="token.name" />
    </RouterLink>
    {{ ' ' }}<bdi dir="ltr" class="small muted">{{ shortAddress(token.address) }}</bdi>
  </p>
</template>

<style scoped>
a {
  font-weight: 600;
  text-decoration: none;
}
</style>
