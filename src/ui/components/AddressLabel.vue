<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { displayAddress, shortAddress } from '../../chain/address.ts'
import { findChain } from '../../chain/chains.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import AddressAvatar from './AddressAvatar.vue'
import AppIcon from './AppIcon.vue'
import CopyButton from './CopyButton.vue'
import { useEnsName } from '../composables/useEnsName.ts'
import ModalDialog from './ModalDialog.vue'
import UserText from './UserText.vue'

/** An address that opens to its full form. `plain` is for use inside a link; `contract` offers no chat. */
const props = defineProps<{ address: string; chainId?: number; plain?: boolean; contract?: boolean }>()
const wallet = useWallet()
const open = shallowRef(false)
const name = useEnsName(
  () => props.address,
  () => props.chainId,
)
const explorer = computed(() => props.chainId && findChain(props.chainId)?.explorer)
</script>

<template>
  <span class="address">
    <component :is="plain ? 'span' : 'button'" :type="plain ? undefined : 'button'" @click="open = !plain">
      <AddressAvatar :address="address" />
      <UserText v-if="name.value" :text="name.value" />
      <bdi dir="ltr" class="hex" :class="{ muted: name.value }">{{ shortAddress(address) }}</bdi>
      <span v-if="address === wallet.account" class="muted hex">(you)</span>
    </component>
    <ModalDialog v-if="open" title="Address" @close="open = false">
      <div class="row nowrap">
        <AddressAvatar :address="address" :size="40" />
        <p>
          <strong v-if="name.value"><UserText :text="name.value" /><br /></strong>
          <span class="mono" dir="ltr">{{ displayAddress(address) }}</span>
        </p>
      </div>
      <div class="row">
        <RouterLink
          v-if="!contract && address !== wallet.account"
          :to="`/chat/${address}`"
          class="button primary"
          @click="open = false"
        >
          <AppIcon name="chat" />Message
        </RouterLink>
        <CopyButton :text="displayAddress(address)" label="Copy" />
        <a v-if="explorer" :href="`${explorer}/address/${address}`" class="button" target="_blank" rel="noreferrer">
          Explorer
        </a>
      </div>
    </ModalDialog>
  </span>
</template>

<style scoped>
.address {
  display: inline-block;
  max-width: 100%;
  vertical-align: middle;
}
.address > :first-child {
  display: flex;
  align-items: center;
  gap: 6px;
  min-height: 24px;
  padding: 0;
  border: 0;
  background: none;
  text-align: start;
}
.address > button {
  cursor: pointer;
}
.address > button:hover {
  color: var(--accent);
}
.hex {
  white-space: nowrap;
}
</style>
