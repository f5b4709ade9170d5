<script setup lang="ts">
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import UserText from '../../ui/components/UserText.vue'
import DistributeBody from '../components/DistributeBody.vue'
import SpaceLoader from '../components/SpaceLoader.vue'
import { spacePath } from '../paths.ts'

defineProps<{ chainId: string; address: string }>()
const wallet = useWallet()
const connect = useAction(wallet.requireAccount)
</script>

<template>
  <SpaceLoader v-slot="{ token }" :chain-id="chainId" :address="address" title="Hand out">
    <div class="narrow stack">
      <h1>Hand out <UserText :text="token.symbol" /></h1>
      <p class="row">
        <RouterLink :to="spacePath(token)"><UserText :text="token.name" /></RouterLink>
        <AddressLabel :address="token.address" :chain-id="token.chainId" contract />
      </p>
      <EmptyState v-if="token.kind !== 'erc20'" icon="info" title="NFTs cannot be handed out here" />
      <FactoryGate v-else :chain-id="token.chainId" only="distributor">
        <DistributeBody v-if="wallet.account" :key="wallet.account" :token="token" :sender="wallet.account" />
        <EmptyState v-else icon="wallet" title="Connect the wallet that holds the tokens">
          Then paste a list of addresses and amounts, or resume one.
          <template #action>
            <button type="button" class="button primary" @click="connect.run()">Connect a wallet</button>
          </template>
        </EmptyState>
      </FactoryGate>
    </div>
  </SpaceLoader>
</template>
