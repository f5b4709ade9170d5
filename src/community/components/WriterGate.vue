<script setup lang="ts">
import { useWallet } from '../../chain/wallet/store.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useWriter } from '../writer-store.ts'
import PersonLabel from './PersonLabel.vue'

/** Stands in for the composer, and says what the reader lacks to write. */
const { isMember = undefined } = defineProps<{ isMember?: boolean; bannedBy?: string }>()
const [wallet, writer] = [useWallet(), useWriter()]
const begin = useAction(() => (wallet.account ? writer.turnOn() : wallet.requireAccount()))
</script>

<template>
  <div class="stack tight" data-testid="writer-gate">
    <div v-if="!wallet.account" class="row">
      <button type="button" class="button" @click="begin.run()">Connect a wallet to comment</button>
    </div>
    <p v-else-if="bannedBy" class="muted">
      <PersonLabel :account="bannedBy" /> has banned you from writing in this space. You can still vote.
    </p>
    <p v-else-if="isMember === false" class="muted">Only holders of this space’s token can comment.</p>
    <p v-else-if="writer.chatState === 'insecure'" class="muted">Commenting needs a page that came over HTTPS.</p>
    <p v-else-if="writer.chatState === 'failed'" class="muted">Your chat key could not be opened. Reload the page.</p>
    <p v-else-if="!isMember || writer.chatState === 'loading'" class="muted">Checking whether you can comment…</p>
    <div v-else class="row">
      <button type="button" class="button primary" :disabled="begin.busy" @click="begin.run()">Turn on comments</button>
      <p class="small muted">
        Your wallet signs once, for a chat key that then signs your comments. It is free, and turns chat on too.
      </p>
    </div>
    <NoticeBox v-if="begin.error" tone="bad">{{ begin.error }}</NoticeBox>
  </div>
</template>
