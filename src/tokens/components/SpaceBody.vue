<script setup lang="ts">
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { PollList } from '../../polls/index.ts'
import { SpaceProposals } from '../../proposals/index.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { places } from '../../ui/places.ts'
import { newPollPath } from '../paths.ts'
import AboutToken from './AboutToken.vue'
import BalanceLookup from './BalanceLookup.vue'
import HoldingCard from './HoldingCard.vue'
import SpaceHeader from './SpaceHeader.vue'

/** Only lays a space out. Each part takes the token, and gets the rest from a store. */
const props = defineProps<{ token: Token }>()
const wallet = useWallet()
const space: TokenRef = { chainId: props.token.chainId, address: props.token.address }
const connect = useAction(wallet.requireAccount)
</script>

<template>
  <div class="stack loose">
    <div class="stack"><SpaceHeader :token="token" /> <component :is="places.spaceProfile" :token="token" /></div>

    <div class="columns">
      <section class="card stack mine" aria-label="Your tokens">
        <h2>Your tokens</h2>
        <HoldingCard v-if="wallet.account" :key="wallet.account" :token="token" :account="wallet.account" />
        <template v-else>
          <p class="muted">Connect a wallet to see your balance and voting power.</p>
          <button type="button" class="button" @click="connect.run()">Connect a wallet</button>
        </template>
      </section>

      <div class="stack loose activity">
        <div class="stack">
          <div class="row spread">
            <h2>Polls</h2>
            <RouterLink :to="newPollPath(space)" class="button primary"><AppIcon name="plus" />New poll</RouterLink>
          </div>
          <PollList :token="space" />
        </div>
        <SpaceProposals :token="token" />
      </div>

      <div class="stack about">
        <AboutToken :token="token" />
        <BalanceLookup :token="token" />
      </div>
    </div>
  </div>
</template>

<style scoped>
@media (min-width: 900px) {
  .columns {
    grid-template-rows: auto 1fr;
    grid-template-areas: 'activity mine' 'activity about';
    row-gap: var(--space-4);
  }
  .mine {
    grid-area: mine;
  }
  .activity {
    grid-area: activity;
  }
  .about {
    grid-area: about;
  }
}
</style>
