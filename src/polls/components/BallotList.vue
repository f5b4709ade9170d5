<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import PagedList from '../../ui/components/PagedList.vue'
import { counted } from '../../ui/format/text.ts'
import { ballotMatcher, firstInOrder } from '../rules/ballot-search.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { exclusions, spoiledWords, type Counted, type Excluded } from '../rules/eligibility.ts'
import type { PollView } from '../store.ts'
import { markWords, type Units } from '../wording.ts'
import BallotRow from './BallotRow.vue'

const props = defineProps<{ poll: PollTerms; view: PollView; token?: Units }>()
const wallet = useWallet()
const tab = shallowRef<'counted' | 'excluded'>('counted')
const search = shallowRef('')

const standing = computed(() => props.view.result.counted.filter(({ spoiled }) => !spoiled))
const excluded = computed(() => [
  ...props.view.result.counted.filter(({ spoiled }) => spoiled),
  ...props.view.result.excluded.filter(({ why }) => why !== 'checking'),
])
const matching = computed(() => {
  const matches = ballotMatcher(props.poll, search.value)
  const rows: (Counted | Excluded)[] = tab.value === 'counted' ? standing.value : excluded.value
  return rows.filter(({ entry }) => matches(entry.value))
})
/** The reader's own first, then those that are marked, then the heaviest, then the newest. */
function firstRows(count: number): (Counted | Excluded)[] {
  const { marks } = props.view.result
  const { account } = wallet
  return firstInOrder(matching.value, count, ({ entry: { value: a } }, { entry: { value: b } }) => {
    if ((a.voter === account) !== (b.voter === account)) return a.voter === account
    if (marks.has(a.digest) !== marks.has(b.digest)) return marks.has(a.digest)
    if (a.amount !== b.amount) return a.amount > b.amount
    return a.timestamp === b.timestamp ? a.digest < b.digest : a.timestamp > b.timestamp
  })
}

function noteOn(row: Counted | Excluded): string | undefined {
  if ('why' in row) return `${exclusions[row.why]} ${row.cause ?? ''}`
  if (row.spoiled) return spoiledWords
  const mark = props.view.result.marks.get(row.entry.value.digest)
  return mark && markWords[mark]
}
</script>

<template>
  <section class="card stack" data-testid="ballots">
    <div class="row spread">
      <h2>Ballots</h2>
      <div class="tabs small" role="group" aria-label="Which ballots">
        <button :aria-pressed="tab === 'counted'" @click="tab = 'counted'">
          Counted ({{ view.result.ballots.toLocaleString() }})
        </button>
        <button :aria-pressed="tab === 'excluded'" @click="tab = 'excluded'">
          Not counted ({{ excluded.length.toLocaleString() }})
        </button>
      </div>
    </div>
    <input
      v-if="search || matching.length > 0"
      v-model="search"
      type="search"
      placeholder="Search by address, answer or reason"
      aria-label="Search ballots"
    />
    <PagedList v-if="matching.length > 0" v-slot="{ count }" :total="matching.length" :reset-on="[tab, search]">
      <BallotRow
        v-for="row in firstRows(count)"
        :key="row.entry.id"
        :poll="poll"
        :ballot="row.entry.value"
        :token="token"
        :bare="'why' in row"
        :note="noteOn(row)"
      />
    </PagedList>
    <p v-else-if="view.result.doubts.some(({ kind }) => kind === 'loading')" class="muted">Reading the ballots…</p>
    <p v-else class="muted">
      {{ search ? 'No ballot matches.' : tab === 'counted' ? 'No ballots so far.' : 'Every ballot counts.' }}
    </p>
    <p v-if="tab === 'excluded' && view.discarded > 0" class="small muted" data-testid="discarded">
      To save room, your browser has discarded {{ view.discarded.toLocaleString() }} more that did not count.
    </p>
    <p v-if="tab === 'excluded' && view.dropped > 0" class="small muted" data-testid="dropped">
      Also ignored: {{ counted(view.dropped, 'message') }} with no ballot for this poll.
    </p>
  </section>
</template>
