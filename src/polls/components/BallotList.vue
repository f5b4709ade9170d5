<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { counted } from '../../ui/format/text.ts'
import { ballotMatcher, firstInOrder } from '../rules/ballot-search.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { exclusions, type Counted, type Excluded } from '../rules/eligibility.ts'
import type { PollView } from '../sync/poll-view.ts'
import type { Units } from '../wording.ts'
import BallotRow from './BallotRow.vue'

const props = defineProps<{ poll: PollTerms; view: PollView; token?: Units }>()
const wallet = useWallet()
const firstPage = 10
const tab = shallowRef<'counted' | 'excluded'>('counted')
const search = shallowRef('')
const room = shallowRef(firstPage)
watch([tab, search], () => (room.value = firstPage))

const excluded = computed(() => props.view.result.excluded.filter(({ why }) => why !== 'checking'))
const matching = computed(() => {
  const matches = ballotMatcher(props.poll, search.value)
  const rows: (Counted | Excluded)[] = tab.value === 'counted' ? props.view.result.counted : excluded.value
  return rows.filter(({ entry }) => matches(entry.value))
})
/** The reader's own first, then the heaviest, then the newest. */
const shown = computed(() => {
  const { account } = wallet
  return firstInOrder(matching.value, room.value, ({ entry: { value: a } }, { entry: { value: b } }) => {
    if ((a.voter === account) !== (b.voter === account)) return a.voter === account
    if (a.amount !== b.amount) return a.amount > b.amount
    return a.timestamp === b.timestamp ? a.digest < b.digest : a.timestamp > b.timestamp
  })
})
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
    <ul v-if="shown.length > 0" class="list">
      <BallotRow
        v-for="row in shown"
        :key="row.entry.id"
        :poll="poll"
        :ballot="row.entry.value"
        :token="token"
        :bare="'why' in row"
        :note="'why' in row ? `${exclusions[row.why]} ${row.cause ?? ''}` : undefined"
      />
    </ul>
    <p v-else-if="view.result.doubts.some(({ kind }) => kind === 'loading')" class="muted">Reading the ballots…</p>
    <p v-else class="muted">
      {{ search ? 'No ballot matches.' : tab === 'counted' ? 'No ballots so far.' : 'Every ballot counts.' }}
    </p>
    <button v-if="matching.length > room" class="button" @click="room += 50">
      Show more ({{ (matching.length - room).toLocaleString() }})
    </button>
    <p v-if="tab === 'excluded' && view.dropped > 0" class="small muted" data-testid="dropped">
      Also ignored: {{ counted(view.dropped, 'message') }} with no ballot for this poll.
    </p>
  </section>
</template>
