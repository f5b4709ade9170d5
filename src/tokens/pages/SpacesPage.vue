<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useRouter } from 'vue-router'
import { findChain, listChains } from '../../chain/chains.ts'
import { useKnownTokens, type TokenRef } from '../../chain/token/known-tokens.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import AccountField from '../components/AccountField.vue'
import LoadProblem from '../components/LoadProblem.vue'
import SpaceCards from '../components/SpaceCards.vue'
import { spacePath } from '../paths.ts'
import { useTokens } from '../store.ts'

useTitle(() => 'Spaces')
const wallet = useWallet()
const known = useKnownTokens()
const tokens = useTokens()
const router = useRouter()

const listings = tokens.watchCreated()
function without(tokens: TokenRef[], others: TokenRef[]): TokenRef[] {
  const taken = new Set(others.map(spacePath))
  return tokens.filter((token) => !taken.has(spacePath(token)))
}
const created = computed(() => listings.flatMap(({ value }) => value ?? []))
const featured = listChains().flatMap(({ id, tokens = [] }) => tokens.map((address) => ({ chainId: id, address })))
const added = computed(() => without(known.added, [...created.value, ...featured]))
const loading = computed(() => listings.some(({ loading }) => loading))

const chainId = shallowRef((findChain(wallet.chainId ?? 0) ?? listChains()[0]!).id)
const text = shallowRef('')
const add = useAction(async () => {
  const token = await tokens.addToken(chainId.value, text.value)
  await router.push(spacePath(token))
})
</script>

<template>
  <div class="stack loose">
    <div class="stack tight">
      <div class="row spread">
        <h1>Spaces</h1>
        <RouterLink to="/new-token" class="button primary"><AppIcon name="plus" />New token</RouterLink>
      </div>
      <p class="muted">A space is the home of a token’s community: its polls, proposals and treasury.</p>
    </div>
    <SpaceCards title="Made by you" :tokens="created" />
    <LoadProblem v-for="(listing, index) in listings" :key="index" :of="listing" />
    <SpaceCards title="Added" :tokens="added" />
    <SpaceCards title="Featured" :tokens="without(featured, created)" />
    <template v-if="created.length + known.tokens.length === 0">
      <EmptyState v-if="loading" loading title="Looking for your tokens" />
      <EmptyState v-else icon="space" title="No spaces yet">
        Make a token, or add one that exists.
        <template v-if="!wallet.account">Connect your wallet to see those that you have made.</template>
      </EmptyState>
    </template>
    <form class="card stack" novalidate @submit.prevent="add.run()">
      <h2>Add an existing token</h2>
      <ChainSelect v-model="chainId" />
      <AccountField v-model="text" label="Token address" :chain-id="chainId" :error="add.error" />
      <div class="row">
        <button class="button" :aria-busy="add.busy">{{ add.busy ? 'Looking it up…' : 'Add token' }}</button>
      </div>
    </form>
  </div>
</template>

<style scoped>
form {
  max-width: 36rem;
}
</style>
