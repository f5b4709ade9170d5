<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import type { Supply } from '../store.ts'
import { maxSupply } from '../rules/token-form.ts'
import TokenAmount from './TokenAmount.vue'

defineProps<{ token: Token; supply: Supply }>()
</script>

<template>
  <dl class="facts">
    <dt>Supply</dt>
    <dd data-testid="supply">
      <TokenAmount v-if="supply.total !== undefined" :token="token" :amount="supply.total" />
      <template v-else>Not published</template>
    </dd>
    <template v-if="supply.rules">
      <dt>Minter</dt>
      <dd>
        <template v-if="supply.rules.minter === supply.rules.treasury">The treasury</template>
        <AddressLabel v-else-if="supply.rules.minter" :address="supply.rules.minter" :chain-id="token.chainId" />
        <template v-else>Nobody</template>
      </dd>
    </template>
    <template v-if="supply.rules?.minter">
      <dt>Cap</dt>
      <dd>
        <TokenAmount v-if="supply.rules.cap < maxSupply" :token="token" :amount="supply.rules.cap" />
        <template v-else>None</template>
      </dd>
    </template>
    <dt>{{ token.kind === 'erc20' ? 'Decimals' : 'Kind' }}</dt>
    <dd>{{ token.kind === 'erc20' ? token.decimals.toLocaleString() : 'NFT' }}</dd>
  </dl>
  <p v-if="supply.rules && supply.rules.minter === supply.rules.treasury" class="small muted">
    Only a passed proposal can mint.
  </p>
  <p v-else-if="supply.rules?.minter" class="small muted">Whoever can mint enough tokens can outvote every holder.</p>
  <p v-else-if="!supply.rules" class="small muted">
    This token was made elsewhere, so its rules are its own. Anyone can copy a name: check the address.
  </p>
</template>
