<script setup lang="ts">
import { shortAddress } from '../../chain/address.ts'
import { useToken } from '../composables/useToken.ts'
import UserText from './UserText.vue'

/** A token's symbol, always with its address: anyone can copy a name. */
const props = defineProps<{ chainId: number; address: string }>()
const token = useToken(
  () => props.chainId,
  () => props.address,
)
</script>

<template>
  <span>
    <template v-if="token.value"><UserText :text="token.value.symbol || token.value.name" />{{ ' ' }}</template>
    <bdi dir="ltr" class="hex">{{ shortAddress(address) }}</bdi>
  </span>
</template>

<style scoped>
.hex {
  font-size: 0.9em;
  white-space: nowrap;
}
</style>
