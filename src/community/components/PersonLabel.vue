<script setup lang="ts">
import AddressLabel from '../../ui/components/AddressLabel.vue'
import UserText from '../../ui/components/UserText.vue'
import { useCommunity } from '../store.ts'

/** The only way to show a display name: after the address, and in quotation marks, which an ENS name never has. */
defineProps<{ account: string; chainId?: number }>()
const community = useCommunity()
</script>

<template>
  <span class="row person">
    <AddressLabel :address="account" :chain-id="chainId" />
    <i
      v-if="community.nameOf(account)"
      class="muted"
      title="A name that this account chose. Anyone can choose the same."
      data-testid="display-name"
      >“<UserText :text="community.nameOf(account)" />”</i
    >
  </span>
</template>

<style scoped>
.person {
  display: inline-flex;
  gap: 0 var(--space-2);
}
</style>
