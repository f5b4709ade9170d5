<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import { useKnownTokens, type TokenRef } from '../../chain/token/known-tokens.ts'
import { readToken } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { places } from '../../ui/places.ts'
import { useWaku } from '../../waku/store.ts'
import { orderPolls, tokenKey, type ListFilter, type Screening } from '../rules/list-order.ts'
import { usePolls } from '../store.ts'
import PollCard from './PollCard.vue'

const props = defineProps<{ token?: TokenRef }>()
const [polls, wallet, waku, known] = [usePolls(), useWallet(), useWaku(), useKnownTokens()]
polls.openDirectory()

const pageSize = 24
const tabs = { open: 'Open', closed: 'Closed', mine: 'Mine' } as const
const show = shallowRef<ListFilter['show']>('open')
const picked = shallowRef('')
const search = shallowRef('')
const room = shallowRef(pageSize)
const showHidden = shallowRef(false)
const keyOf = ({ chainId, address }: TokenRef): string => tokenKey({ chainId, token: address })

// Sorting thousands of polls every second would be waste.
const now = computed(() => Math.ceil(waku.now / 5000) * 5000)
const filter = computed((): ListFilter => ({
  show: show.value,
  token: props.token ? keyOf(props.token) : picked.value || undefined,
  search: search.value,
  account: wallet.account,
  now: now.value,
  knownTokens: new Set(known.tokens.map(keyOf)),
}))
const screening = shallowRef<Screening>(new Map())
/** In the order that they would have with no screening, so that the spaces at the top are screened first. */
const candidates = computed(() => Object.values(orderPolls(polls.polls, filter.value)).flat())
const arranged = computed(() => orderPolls(polls.polls, { ...filter.value, screening: screening.value }))
const reasonFor = (id: string): string | undefined => screening.value.get(id)?.hiddenBecause
const listed = computed(() => [...arranged.value.shown, ...(showHidden.value ? arranged.value.hidden : [])])

const choices = computed(() => {
  const used = polls.polls.flatMap(({ poll, followed, backed }) =>
    poll.token && (followed || backed) ? [{ chainId: poll.chainId, address: poll.token }] : [],
  )
  return props.token
    ? []
    : [...new Map([...known.tokens, ...used].map((one) => [keyOf(one), one])).values()].slice(0, 30)
})
const symbols = useLoaded(
  () => choices.value,
  (tokens) => Promise.all(tokens.map(({ chainId, address }) => readToken(chainId, address).catch(() => undefined))),
)
const emptyTitle = computed(() =>
  search.value ? 'No poll matches' : show.value === 'mine' ? 'You have no polls yet' : `No ${show.value} polls`,
)
</script>

<template>
  <section class="stack" aria-label="Polls">
    <div class="row spread">
      <div class="tabs" role="group" aria-label="Which polls">
        <button v-for="(label, name) in tabs" :key="name" :aria-pressed="show === name" @click="show = name">
          {{ label }}
        </button>
      </div>
      <div v-if="!token" class="row nowrap filters">
        <input v-model="search" type="search" placeholder="Search" aria-label="Search polls" />
        <select v-model="picked" aria-label="Token">
          <option value="">All tokens</option>
          <option v-for="(one, index) in choices" :key="keyOf(one)" :value="keyOf(one)">
            {{ symbols.value?.[index]?.symbol }} {{ shortAddress(one.address) }}
          </option>
          <option value="none">No token</option>
        </select>
      </div>
    </div>
    <NoticeBox v-if="polls.listingHistory.state === 'partial' && waku.health.level !== 'offline'" tone="warn">
      Part of the network is not answering, so some polls may be missing.
    </NoticeBox>
    <ul v-if="listed.length > 0" class="cards">
      <li v-for="one in listed.slice(0, room)" :key="one.id" :class="{ explained: reasonFor(one.id) }">
        <PollCard :link="one" :voted="one.voted" />
        <p v-if="reasonFor(one.id)" class="small muted" data-testid="unlisted">{{ reasonFor(one.id) }}</p>
      </li>
    </ul>
    <EmptyState v-else-if="polls.listingHistory.state === 'reading'" loading title="Looking for polls" />
    <EmptyState v-else icon="poll" :title="emptyTitle">
      <template v-if="show === 'mine' && !wallet.account"
        >Connect your wallet to see what you asked or voted in.</template
      >
      <template v-else>Listed polls appear here, and so does any poll whose link you open.</template>
    </EmptyState>
    <button v-if="listed.length > room" class="button more" @click="room += pageSize">Show more</button>
    <p v-if="arranged.hidden.length > 0 && !showHidden" class="small muted">
      {{ counted(arranged.hidden.length, 'more poll') }} hidden: the author is not known to hold the token, or has
      posted many{{ arranged.hidden.some(({ id }) => reasonFor(id)) ? ', or the space has left it out' : '' }}.
      <button class="link" @click="showHidden = true">Show anyway</button>
    </p>
    <component :is="places.pollScreen" :polls="candidates" @screened="screening = $event" />
  </section>
</template>

<style scoped>
.filters {
  flex: 1 1 18rem;
}
@media (min-width: 700px) {
  .filters {
    flex-grow: 0;
    flex-basis: 26rem;
  }
}
.explained {
  display: grid;
  grid-template: 1fr auto / minmax(0, 1fr);
  gap: var(--space-1);
}
.more {
  justify-self: center;
}
</style>
