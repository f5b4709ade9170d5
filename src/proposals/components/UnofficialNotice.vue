<script setup lang="ts">
import AddressLabel from '../../ui/components/AddressLabel.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { Governor } from '../store.ts'

defineProps<{ governor: Governor }>()
</script>

<template>
  <NoticeBox v-if="!governor.official" tone="warn" data-testid="unofficial">
    <strong>Not official.</strong> This voting contract was made by
    <AddressLabel :address="governor.creator" :chain-id="governor.chainId" />, who chose its rules. Anyone can make one
    for any token, so check that your community uses this one before you fund it.
  </NoticeBox>
</template>
