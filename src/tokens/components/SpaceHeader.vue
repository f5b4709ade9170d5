<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import UserText from '../../ui/components/UserText.vue'
import { spacePath } from '../paths.ts'

const props = defineProps<{ token: Token }>()
const known = useKnownTokens()
const sharing = shallowRef(false)
const followed = computed(() => known.added.some((one) => spacePath(one) === spacePath(props.token)))
</script>

<template>
  <div class="row spread top">
    <div class="stack tight">
      <h1><UserText :text="token.name" /></h1>
      <p class="row" data-testid="space-identity">
        <span class="badge accent"><UserText :text="token.symbol" /></span>
        <AddressLabel :address="token.address" :chain-id="token.chainId" contract />
        <span class="muted">on {{ chainName(token.chainId) }}</span>
      </p>
    </div>
    <div class="row">
      <button type="button" class="button small" @click="sharing = true"><AppIcon name="share" />Share</button>
      <button v-if="followed" type="button" class="button small" @click="known.remove(token)">Unfollow</button>
      <button v-else type="button" class="button small" @click="known.add(token)"><AppIcon name="plus" />Follow</button>
    </div>
    <ShareDialog
      v-if="sharing"
      title="Share this space"
      :path="spacePath(token)"
      :subject="token.name"
      @close="sharing = false"
    />
  </div>
</template>

<style scoped>
.top {
  gap: var(--space-4);
}
</style>
