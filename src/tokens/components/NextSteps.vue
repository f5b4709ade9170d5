<script setup lang="ts">
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useToken } from '../../ui/composables/useToken.ts'
import UserText from '../../ui/components/UserText.vue'
import { distributePath, newPollPath, spacePath } from '../paths.ts'
import AddToWallet from './AddToWallet.vue'

const props = defineProps<{ space: TokenRef }>()
const token = useToken(
  () => props.space.chainId,
  () => props.space.address,
)
</script>

<template>
  <section class="card stack" aria-label="Next steps">
    <div class="stack tight">
      <h2><UserText :text="token.value?.name ?? 'Your token'" /> is ready</h2>
      <p><AddressLabel v-bind="space" contract /></p>
    </div>
    <ol class="list">
      <li class="row spread">
        <p><strong>1. See it in your wallet</strong><br /><span class="muted">You hold the whole supply.</span></p>
        <AddToWallet v-if="token.value" :token="token.value" />
      </li>
      <li class="row spread">
        <p><strong>2. Give it to your members</strong><br /><span class="muted">Paste a list of addresses.</span></p>
        <RouterLink :to="distributePath(space)" class="button primary">Hand it out</RouterLink>
      </li>
      <li class="row spread">
        <p>
          <strong>3. Ask them something</strong><br />
          <span class="muted">Only those who hold tokens when a poll is made can vote in it.</span>
        </p>
        <RouterLink :to="newPollPath(space)" class="button">First poll</RouterLink>
      </li>
    </ol>
    <RouterLink :to="spacePath(space)" class="button">Open the space</RouterLink>
  </section>
</template>
