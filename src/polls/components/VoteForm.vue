<script setup lang="ts">
import { computed, defineAsyncComponent, shallowRef, watch } from 'vue'
import { amountToInput } from '../../chain/amount.ts'
import { chainName, findChain } from '../../chain/chains.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { countCharacters } from '../../ui/format/text.ts'
import { readPartOfPower } from '../../ui/format/token-amount.ts'
import type { BallotTerms } from '../protocol/ballot.ts'
import { choiceProblem } from '../count.ts'
import type { PollLink } from '../protocol/link.ts'
import { limits } from '../protocol/poll.ts'
import { usePolls, type PollView } from '../store.ts'
import { methodWords, tokenWords, type Units } from '../wording.ts'
import { choiceInputs, emptyChoice } from './choice-inputs.ts'
import { hasElectorate } from '../../chain/power/sources.ts'

const SourceList = defineAsyncComponent(() => import('../electorate/SourceList.vue'))
const UncountedVotesNotice = defineAsyncComponent(() => import('../../ui/components/UncountedVotesNotice.vue'))

const props = defineProps<{ link: PollLink; view: PollView; token?: Units; earlier?: BallotTerms }>()
const emit = defineEmits<{ signing: []; done: [] }>()
const { poll } = props.link
const [polls, wallet] = [usePolls(), useWallet()]

const choice = shallowRef(props.earlier?.choice.length ? props.earlier.choice : emptyChoice(poll))
const reason = shallowRef(props.earlier?.reason ?? '')
/** Absent until the voter asks to use less than all their power. */
const typedAmount = shallowRef<string>()
watch(
  () => wallet.account,
  () => (typedAmount.value = undefined),
)

const power = computed(() => (hasElectorate(poll) && wallet.account ? props.view.powerOf(wallet.account) : undefined))
const held = computed(() => (power.value?.known ? power.value.value : undefined))
const barred = computed(() => {
  if (power.value?.known === false) return `Your voting power is unknown. ${power.value.cause}`
  if (held.value === undefined || held.value >= (poll.weighted ? 1n : poll.minToken)) return undefined
  const tokens = tokenWords(held.value, props.token)
  const possession = poll.source === 'balance' && !poll.sources ? `held ${tokens}` : `had ${tokens} of voting power`
  const had = `You cannot vote: you ${possession} when this poll was made`
  const needed = poll.weighted ? '' : `, and it takes ${tokenWords(poll.minToken, props.token)}`
  const delegated = poll.source === 'checkpoints' ? ' Tokens that are delegated count for the delegate.' : ''
  if (poll.sources) return `${had}${needed}.`
  return `${had}${needed}. Tokens received since then do not count.${delegated}`
})
const waitingForPower = computed(() => hasElectorate(poll) && !!wallet.account && !power.value)

const amount = computed((): { value?: bigint; error?: string } => {
  if (!poll.weighted) return { value: 0n }
  if (typedAmount.value === undefined || held.value === undefined) return { value: held.value }
  return readPartOfPower(typedAmount.value, held.value, props.token)
})
const reasonError = computed(() =>
  countCharacters(reason.value) > limits.reason
    ? `A reason has at most ${limits.reason.toLocaleString()} characters.`
    : undefined,
)

const switchChain = useAction(() => wallet.switchChain(poll.chainId))
const vote = useAction(async () => {
  // Connecting comes first and alone, so that the voter sees their power before they sign.
  if (!wallet.account) return wallet.requireAccount()
  const problem =
    choiceProblem(poll.method, poll.answers.length, choice.value) ?? amount.value.error ?? reasonError.value
  if (problem) throw new Error(problem)
  emit('signing')
  const terms = { choice: [...choice.value], amount: amount.value.value!, reason: reason.value.toWellFormed().trim() }
  await polls.sendTimedPollVote(props.link, terms)
  emit('done')
})
watch([choice, typedAmount, reason], () => (vote.error = undefined))
</script>

<template>
  <form class="card stack" aria-label="Vote" novalidate @submit.prevent="vote.run()">
    <fieldset class="stack tight">
      <legend>
        <h2>{{ methodWords[poll.method].prompt }}</h2>
      </legend>
      <component :is="choiceInputs[poll.method]" v-model="choice" :poll="poll" />
    </fieldset>

    <NoticeBox v-if="barred" tone="warn" data-testid="power">{{ barred }}</NoticeBox>
    <p v-else-if="waitingForPower" class="row muted"><span class="spinner" />Reading your voting power</p>
    <p v-else-if="held !== undefined" class="row spread" data-testid="power">
      <span v-if="poll.weighted"
        >Your voting power:
        <strong
          ><bdi>{{ tokenWords(held, token) }}</bdi></strong
        ></span
      >
      <span v-else
        >You held <bdi>{{ tokenWords(held, token) }}</bdi>, so you have one vote.</span
      >
      <button
        v-if="poll.weighted && token && typedAmount === undefined"
        type="button"
        class="link small"
        @click="typedAmount = amountToInput(held, token.decimals)"
      >
        Use less
      </button>
    </p>
    <SourceList
      v-if="poll.sources && wallet.account"
      :sources="poll.sources"
      :units="token"
      :account="wallet.account"
    />
    <UncountedVotesNotice
      v-else-if="poll.token && poll.source === 'balance' && wallet.account && held !== undefined"
      :snapshot="poll"
      :account="wallet.account"
      :power="held"
      :token="token"
    />
    <FormField v-if="typedAmount !== undefined && !barred" v-slot="field" label="Amount" :error="amount.error">
      <input v-model="typedAmount" v-bind="field" inputmode="decimal" autocomplete="off" />
    </FormField>
    <details :open="!!earlier?.reason">
      <summary class="small muted">Add a reason</summary>
      <FormField
        v-slot="field"
        label="Reason"
        :hint="poll.seal ? 'Optional. It is sealed with your choice.' : 'Optional. It is shown with your ballot.'"
        :error="reasonError"
      >
        <textarea v-model="reason" v-bind="field" rows="3" dir="auto" />
      </FormField>
    </details>

    <NoticeBox v-if="wallet.account && wallet.chainId !== poll.chainId">
      This poll is on {{ chainName(poll.chainId) }}, and your wallet is not.
      <button v-if="findChain(poll.chainId)" type="button" class="link" @click="switchChain.run()">
        Switch to {{ chainName(poll.chainId) }}
      </button>
    </NoticeBox>
    <NoticeBox v-if="vote.error ?? switchChain.error" tone="bad">{{ vote.error ?? switchChain.error }}</NoticeBox>
    <RefusalNotice />
    <div class="row">
      <button class="button primary grow" :disabled="!!barred || waitingForPower" :aria-busy="vote.busy">
        {{ !wallet.account ? 'Connect to vote' : vote.busy ? 'Waiting for your wallet…' : 'Vote' }}
      </button>
      <button v-if="earlier" type="button" class="button" @click="emit('done')">Keep my vote</button>
    </div>
    <p class="small muted">
      Voting is free: you sign a message and pay no fee. You can change your vote until the poll closes.
      <template v-if="poll.seal">Until then others see that you voted, and not how.</template>
    </p>
  </form>
</template>
