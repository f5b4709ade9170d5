<script setup lang="ts">
import { shallowRef } from 'vue'
import { displayAddress, shortAddress } from '../../chain/address.ts'
import { chainName } from '../../chain/chains.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressAvatar from '../../ui/components/AddressAvatar.vue'
import CopyButton from '../../ui/components/CopyButton.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import UserText from '../../ui/components/UserText.vue'
import WalletChooser from './WalletChooser.vue'

const wallet = useWallet()
const open = shallowRef(false)
const connect = useAction(() => wallet.requireAccount())

function press(): void {
  if (wallet.account) open.value = true
  else void connect.run()
}

function disconnect(): void {
  open.value = false
  wallet.disconnect()
}
</script>

<template>
  <button class="button small" :class="{ primary: !wallet.account }" data-testid="wallet" @click="press">
    <template v-if="wallet.account">
      <AddressAvatar :address="wallet.account" />
      <span class="visually-hidden">Your account:</span>
      {{ shortAddress(wallet.account) }}
    </template>
    <template v-else>Connect wallet</template>
  </button>
  <WalletChooser v-if="wallet.choosing" />
  <ModalDialog v-if="open && wallet.account" title="Your account" @close="open = false">
    <p class="mono">{{ displayAddress(wallet.account) }}</p>
    <p class="muted">
      <UserText :text="wallet.walletName ?? 'Your wallet'" />
      <template v-if="wallet.chainId">, on {{ chainName(wallet.chainId) }}</template>
    </p>
    <div class="row">
      <CopyButton :text="displayAddress(wallet.account)" label="Copy address" />
      <button class="button" @click="disconnect">Disconnect</button>
    </div>
  </ModalDialog>
</template>
