<script setup lang="ts">
import { shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'

const props = defineProps<{ token: Token }>()
const wallet = useWallet()
const added = shallowRef(false)
const add = useAction(async () => (added.value = await wallet.watchAsset(props.token)))
</script>

<template>
  <button type="button" class="button" :aria-busy="add.busy" @click="add.run()">
    <AppIcon :name="added ? 'check' : 'wallet'" />
    <span aria-live="polite">{{ added ? 'Added' : 'Add' }} to {{ wallet.walletName ?? 'MetaMask' }}</span>
  </button>
  <p v-if="add.error" class="small" role="alert">{{ add.error }}</p>
</template>

<style scoped>
p {
  color: var(--bad);
}
</style>
