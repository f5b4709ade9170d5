<script setup lang="ts">
import { shortAddress } from '../../chain/address.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useChat } from '../store.ts'

/** The whole page, until chat is on. `peer` is whom the visitor came to write to. */
defineProps<{ peer?: string }>()
const chat = useChat()
const wallet = useWallet()
const begin = useAction(() => (wallet.account ? chat.turnOn() : wallet.requireAccount()))
</script>

<template>
  <div class="narrow card stack">
    <EmptyState v-if="chat.state === 'insecure'" page icon="lock" title="Chat needs a secure page">
      Browsers encrypt only on HTTPS pages, and this one came over plain HTTP. Open it with https:// instead.
    </EmptyState>
    <EmptyState v-else-if="chat.state === 'loading'" page loading title="Opening your chats…" />
    <EmptyState v-else-if="chat.state === 'failed'" page icon="alert" title="Chat could not be opened">
      Nothing has been lost. Check your connection, and reload the page.
    </EmptyState>
    <EmptyState v-else page icon="chat" :title="peer ? `Write to ${shortAddress(peer)}` : 'Chat with any wallet'">
      Messages are encrypted, so only you and the other side can read them. Your wallet signs once to turn chat on in
      this browser. That is free, and lets nobody move your funds.
      <template #action>
        <button type="button" class="button primary" :disabled="begin.busy" @click="begin.run()">
          {{ wallet.account ? 'Turn on chat' : 'Connect a wallet to chat' }}
        </button>
        <p class="small muted">
          Used chat before? <RouterLink to="/settings">Restore a backup</RouterLink> to bring your messages here.
        </p>
      </template>
    </EmptyState>
    <RefusalNotice />
    <NoticeBox v-if="begin.error" tone="bad">{{ begin.error }}</NoticeBox>
  </div>
</template>
