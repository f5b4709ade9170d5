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

const props = defineProps<{ link: PollLink; view: PollView; token?: Units }>()
const { poll } = props.link
const [polls, wallet, waku] = [usePolls(), useWallet(), useWaku()]
const changing = shallowRef(false)
const open = computed(() => props.view.result.phase === 'open')

/** The account's latest ballot: signed here, or found on the network if it came from another device. */
const mine = computed(() => {
  const own = polls.ownBallot(props.link.id)
  const found = props.view.result.counted.find(({ entry }) => entry.value.voter === wallet.account)?.entry
  if (own && !(found && supersedes(found.value, { ...own.ballot, digest: own.id }))) return own
  return found && { ballot: found.value, id: found.id, letter: '' }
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
        ><bdi>{{ choiceInWords(poll, mine.ballot.choice) }}</bdi></strong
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
  <VoteForm
    v-else-if="open"
    :link="link"
    :view="view"
    :token="token"
    :earlier="mine?.ballot"
    @signing="changing = true"
    @done="changing = false"
  />
</template>
