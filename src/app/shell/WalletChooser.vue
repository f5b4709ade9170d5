<script setup lang="ts">
import { defineAsyncComponent } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'

const NoWalletHelp = defineAsyncComponent(() => import('./NoWalletHelp.vue'))

const wallet = useWallet()
const connect = useAction((id: string) => wallet.connect(id))

function close(): void {
  wallet.stopWaiting()
  wallet.cancelChoosing()
}
</script>

<template>
  <ModalDialog title="Connect a wallet" @close="close">
    <p v-if="wallet.wallets.length > 0" class="muted">
      Connecting shares your address with this page, and nothing else.
    </p>
    <NoWalletHelp v-else />
    <div v-if="wallet.wallets.length > 0" class="stack tight">
      <button v-for="{ id, name, icon } in wallet.wallets" :key="id" class="button choice" @click="connect.run(id)">
        <img v-if="icon" :src="icon" width="28" height="28" alt="" />
        <AppIcon v-else name="wallet" :size="28" />
        <UserText :text="name" />
      </button>
    </div>
    <p v-if="connect.busy" class="row muted" role="status"><span class="spinner" />Confirm in your wallet.</p>
    <NoticeBox v-if="connect.error" tone="bad">{{ connect.error }}</NoticeBox>
  </ModalDialog>
</template>

<style scoped>
.choice {
  justify-content: start;
  gap: var(--space-3);
  min-height: 56px;
  border-radius: var(--radius-small);
}
</style>
