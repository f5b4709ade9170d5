<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import DeliverySteps from '../../ui/components/DeliverySteps.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { Delivery } from '../../waku/outbox/outbox.ts'
import { useWaku } from '../../waku/store.ts'
import { choiceInWords } from '../protocol/ballot.ts'
import type { PollLink } from '../protocol/link.ts'
import { isTimely } from '../rules/history.ts'
import { usePolls, type PollView } from '../store.ts'
import { exclusions, supersedes } from '../rules/eligibility.ts'
import { tokenWords, type Units } from '../wording.ts'
import VoteForm from './VoteForm.vue'
import { findBeacon } from '../../chain/beacon/beacon.ts'
import { siteConfig } from '../../config/site.ts'
import { formatMoment, formatSpan } from '../../ui/format/time.ts'

const props = defineProps<{ link: PollLink; view: PollView; token?: Units }>()
const { poll } = props.link
const [polls, wallet, waku] = [usePolls(), useWallet(), useWaku()]
const changing = shallowRef(false)
const open = computed(() => props.view.result.phase === 'open' && !props.view.result.withdrawal)
const hasUnknownBeacon = poll.seal !== undefined && !findBeacon(siteConfig().beacons, poll.seal)

/** The account's latest ballot: signed here, or found on the network if it came from another device. */
const mine = computed(() => {
  const own = polls.ownBallot(props.link.id)
  const found = wallet.account ? props.view.countedOf(wallet.account) : undefined
  if (own && !(found && supersedes(found.value, { ...own.ballot, digest: own.id }))) return own
  return found && { ballot: found.value, id: found.id, letter: '' }
})
/** A sealed choice is never saved, so it is known only in the tab that cast it, and once the ballot has been opened. */
const shownBallot = computed(() => {
  if (!mine.value?.ballot.sealed) return mine.value?.ballot
  const { ballot, id } = mine.value
  const opened = props.view.result.counted.find(({ entry }) => entry.id === id)
  return opened?.key ? opened.entry.value : { ...ballot, ...polls.sealedVotes.get(id) }
})
const outboxItem = computed(() => mine.value && waku.outbox.get(mine.value.letter))
const delivery = computed((): Delivery => {
  const entry = mine.value && props.view.entry(mine.value.id)
  if (entry && isTimely(poll, entry)) return 'stored'
  return outboxItem.value?.state ?? (entry ? 'sent' : 'queued')
})
const excluded = computed(() => props.view.result.excluded.find(({ entry }) => entry.id === mine.value?.id))
watch(
  () => wallet.account,
  (_, before) => before && (changing.value = false),
)
</script>

<template>
  <section v-if="mine && !(changing && open)" class="card stack" data-testid="my-vote">
    <div class="row spread">
      <h2>Your vote</h2>
      <button v-if="open" class="button small" @click="changing = true">Change vote</button>
    </div>
    <p>
      <strong
        ><bdi>{{ choiceInWords(poll, shownBallot!.choice) || 'Sealed' }}</bdi></strong
      >
      <span v-if="poll.weighted" class="muted">
        with <bdi>{{ tokenWords(mine.ballot.amount, token) }}</bdi></span
      >
    </p>
    <DeliverySteps :state="delivery" :problem="delivery === 'stored' ? undefined : outboxItem?.problem" />
    <NoticeBox v-if="open && excluded?.why === 'unconfirmed' && mine.ballot.signature === '0x'" tone="warn">
      Your wallet signs on-chain. Your ballot counts once that transaction has gone through, if that is before the poll
      closes.
    </NoticeBox>
    <NoticeBox v-else-if="excluded && excluded.why !== 'checking'" tone="warn">
      Your ballot is not counted. {{ exclusions[excluded.why] }} {{ excluded.cause }}
    </NoticeBox>
  </section>
  <NoticeBox v-else-if="open && hasUnknownBeacon" tone="bad" data-testid="unknown-beacon">
    You cannot vote here. This poll seals its ballots to a beacon that this site does not name, and whoever runs that
    beacon could read them early.
  </NoticeBox>
  <section v-else-if="open && poll.startTime && waku.now < poll.startTime" class="card stack" data-testid="not-yet">
    <h2>Voting starts in {{ formatSpan(poll.startTime - waku.now) }}</h2>
    <p class="muted">From {{ formatMoment(poll.startTime) }} you can choose among these answers.</p>
    <ul class="list">
      <li v-for="answer in poll.answers" :key="answer">
        <bdi>{{ answer }}</bdi>
      </li>
    </ul>
  </section>
  <VoteForm
    v-else-if="open"
    :link="link"
    :view="view"
    :token="token"
    :earlier="shownBallot"
    @signing="changing = true"
    @done="changing = false"
  />
</template>
