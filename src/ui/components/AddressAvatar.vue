<script setup lang="ts">
import { blo } from 'blo'

const { size = 20 } = defineProps<{ address: string; size?: number }>()
</script>

<template>
  <img :src="blo(address as `0x${string}`)" :width="size" :height="size" alt="" />
</template>

<style scoped>
img {
  flex: none;
  border-radius: 50%;
}
</style>
