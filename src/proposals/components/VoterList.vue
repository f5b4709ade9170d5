<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import type { Vote } from '../../contracts/ballots.ts'
import PagedList from '../../ui/components/PagedList.vue'
import { counted } from '../../ui/format/text.ts'
import type { Room } from '../store.ts'
import { leftOutWords } from '../wording.ts'
import VoteRow from './VoteRow.vue'

type Tab = 'Committed' | 'Uncommitted' | 'Left out'
type Row = Vote & { id?: string; note?: string }

const props = defineProps<{ room: Room }>()
const wallet = useWallet()
const mostWithoutSearch = 10
const picked = shallowRef<Tab>()
const tab = computed((): Tab => {
  const { votes, prediction } = props.room
  return picked.value ?? (votes.length === 0 && prediction.ready.length > 0 ? 'Uncommitted' : 'Committed')
})
const search = shallowRef('')

const lists = computed((): Record<Tab, Row[]> => {
  const { ready, leftOut } = props.room.prediction
  const several = new Set(leftOut.filter(({ why }) => why === 'another-ballot').map(({ ballot }) => ballot.voter))
  const note = 'This voter signed several ballots. Hustings commits this one; another committer could choose otherwise.'
  return {
    Committed: props.room.votes,
    Uncommitted: ready.map((ballot) => (several.has(ballot.voter) ? { ...ballot, note } : ballot)),
    'Left out': leftOut.map(({ ballot, why }) => ({ ...ballot, note: leftOutWords[why] })),
  }
})
/** The reader's own first, then the heaviest. */
const matching = computed(() => {
  const [wanted, { account }] = [search.value.trim().toLowerCase(), wallet]
  return lists.value[tab.value]
    .filter(({ voter }) => voter.includes(wanted))
    .sort((a, b) => Number(b.voter === account) - Number(a.voter === account) || Number(b.amount - a.amount))
})
const ignored = computed(() => props.room.prediction.forged + props.room.history.dropped)
</script>

<template>
  <section class="card stack" data-testid="voters">
    <div class="row spread">
      <h2>Voters</h2>
      <div class="tabs small" role="group" aria-label="Which votes">
        <button v-for="(rows, name) in lists" :key="name" :aria-pressed="tab === name" @click="picked = name">
          {{ name }} ({{ rows.length.toLocaleString() }})
        </button>
      </div>
    </div>
    <input
      v-if="search || matching.length > mostWithoutSearch"
      v-model="search"
      type="search"
      placeholder="Search by address"
      aria-label="Search voters"
    />
    <PagedList v-slot="{ count }" :total="matching.length" :reset-on="[tab, search]">
      <VoteRow
        v-for="row in matching.slice(0, count)"
        :key="row.id ?? row.voter"
        :vote="row"
        :governor="room.governor"
        :note="row.note"
      />
    </PagedList>
    <p v-if="matching.length === 0" class="muted">{{ search ? 'No voter matches.' : 'None.' }}</p>
    <p v-if="tab === 'Left out' && ignored > 0" class="small muted" data-testid="dropped">
      Also ignored:
      {{ counted(ignored, 'forged ballot or unreadable message', 'forged ballots and unreadable messages') }}.
    </p>
  </section>
</template>
