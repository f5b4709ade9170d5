<script setup lang="ts">
import SpaceBody from '../components/SpaceBody.vue'
import SpaceLoader from '../components/SpaceLoader.vue'

defineProps<{ chainId: string; address: string }>()
</script>

<template>
  <SpaceLoader v-slot="{ token }" :chain-id="chainId" :address="address"><SpaceBody :token="token" /></SpaceLoader>
</template>
