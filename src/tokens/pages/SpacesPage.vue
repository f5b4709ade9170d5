<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useRouter } from 'vue-router'
import { findChain, listChains } from '../../chain/chains.ts'
import { useKnownTokens, type TokenRef } from '../../chain/token/known-tokens.ts'
import { readToken } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import { places } from '../../ui/places.ts'
import AccountField from '../components/AccountField.vue'
import LoadProblem from '../components/LoadProblem.vue'
import SpaceCards from '../components/SpaceCards.vue'
import { spacePath, type FoundSpaces } from '../paths.ts'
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
const named = listChains().flatMap(({ id, tokens = [] }) => tokens.map((address) => ({ chainId: id, address })))
const found = shallowRef<FoundSpaces>({ featured: [], listed: [] })
/** Each space is shown once, in the first of these that has it. */
const groups = computed(() => {
  const { featured, listed } = found.value
  const all = {
    'Made by you': created.value,
    Followed: known.added,
    Featured: [...featured, ...without(named, featured)],
    Listed: listed,
  }
  return Object.entries(all).map(([title, spaces], index) => ({
    title,
    spaces: without(spaces, Object.values(all).slice(0, index).flat()),
  }))
})
const everySpace = computed(() => groups.value.flatMap(({ spaces }) => spaces))

const search = shallowRef('')
const wanted = computed(() => search.value.trim().toLowerCase())
const names = useLoaded(
  () => (wanted.value ? everySpace.value : undefined),
  async (spaces) => {
    const read = await Promise.all(
      spaces.map(({ chainId, address }) => readToken(chainId, address).catch(() => undefined)),
    )
    return new Map(
      read.flatMap((token) => (token ? [[spacePath(token), `${token.name} ${token.symbol}`.toLowerCase()]] : [])),
    )
  },
)
const matches = (space: TokenRef): boolean =>
  !wanted.value ||
  space.address.startsWith(wanted.value) ||
  !!names.value?.get(spacePath(space))?.includes(wanted.value)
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
      <component :is="places.directory" @found="found = $event" />
    </div>
    <input
      v-if="everySpace.length > 1"
      v-model="search"
      type="search"
      placeholder="Search"
      aria-label="Search spaces"
    />
    <LoadProblem v-for="(listing, index) in listings" :key="index" :of="listing" />
    <SpaceCards v-for="{ title, spaces } in groups" :key="title" :title="title" :tokens="spaces.filter(matches)" />
    <EmptyState v-if="names.value && !everySpace.some(matches)" icon="space" title="No space matches" />
    <template v-if="everySpace.length === 0">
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
form,
input {
  max-width: 36rem;
}
</style>
