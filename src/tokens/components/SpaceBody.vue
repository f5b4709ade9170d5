<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { useKnownTokens, type TokenRef } from '../../chain/token/known-tokens.ts'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { PollList } from '../../polls/index.ts'
import { SpaceProposals } from '../../proposals/index.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import UserText from '../../ui/components/UserText.vue'
import { isOurs, readSupply } from '../contracts/holdings.ts'
import { newPollPath, spacePath } from '../paths.ts'
import AddToWallet from './AddToWallet.vue'
import BalanceLookup from './BalanceLookup.vue'
import HoldingCard from './HoldingCard.vue'
import LoadProblem from './LoadProblem.vue'
import TokenDetails from './TokenDetails.vue'

const props = defineProps<{ token: Token }>()
const [wallet, known] = [useWallet(), useKnownTokens()]
const space: TokenRef = { chainId: props.token.chainId, address: props.token.address }
const sharing = shallowRef(false)
const connect = useAction(wallet.requireAccount)

let ours: boolean | undefined
const supply = useLoaded(
  () => props.token,
  async (token) => readSupply(token, (ours ??= await isOurs(token))),
  { refreshMs: 10_000 },
)
const isAmong = (tokens: TokenRef[]): boolean => tokens.some((one) => spacePath(one) === spacePath(space))
const added = computed(() => isAmong(known.added))
</script>

<template>
  <div class="stack loose">
    <div class="row spread top">
      <div class="stack tight">
        <h1><UserText :text="token.name" /></h1>
        <p class="row" data-testid="space-identity">
          <span class="badge accent"><UserText :text="token.symbol" /></span>
          <AddressLabel v-bind="space" contract />
          <span class="muted">on {{ chainName(token.chainId) }}</span>
        </p>
      </div>
      <div class="row">
        <button type="button" class="button small" @click="sharing = true"><AppIcon name="share" />Share</button>
        <button v-if="added" type="button" class="button small" @click="known.remove(space)">
          Remove from my spaces
        </button>
        <button v-else-if="!isAmong(known.tokens)" type="button" class="button small" @click="known.add(space)">
          <AppIcon name="plus" />Add to my spaces
        </button>
      </div>
    </div>

    <div class="columns">
      <section class="card stack mine" aria-label="Your tokens">
        <h2>Your tokens</h2>
        <HoldingCard
          v-if="wallet.account"
          :key="wallet.account"
          :token="token"
          :account="wallet.account"
          :supply="supply"
        />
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
        <section class="card stack" aria-label="About the token">
          <h2>About the token</h2>
          <LoadProblem :of="supply" />
          <TokenDetails v-if="supply.value" :token="token" :supply="supply.value" />
          <AddToWallet v-if="token.kind === 'erc20'" :token="token" />
        </section>
        <BalanceLookup :token="token" />
      </div>
    </div>

    <ShareDialog
      v-if="sharing"
      title="Share this space"
      :path="spacePath(space)"
      :subject="token.name"
      @close="sharing = false"
    />
  </div>
</template>

<style scoped>
.top {
  gap: var(--space-4);
}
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
