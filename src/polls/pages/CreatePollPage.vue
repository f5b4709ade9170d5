<script setup lang="ts">
import { computed, defineAsyncComponent, nextTick, reactive, shallowRef, useTemplateRef, watch } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { displayAddress, isAddress, shortAddress } from '../../chain/address.ts'
import { findChain, listChains } from '../../chain/chains.ts'
import { resolveAccount } from '../../chain/ens/resolve.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import { findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import { readToken } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import BalancePollNotices from '../../ui/components/BalancePollNotices.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import DraftNotice from '../../ui/components/DraftNotice.vue'
import FormField from '../../ui/components/FormField.vue'
import { useDraft } from '../../ui/composables/useDraft.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import OptionGroup from '../../ui/components/OptionGroup.vue'
import { formatSpan, toLocalInput } from '../../ui/format/time.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import { useWakuClient } from '../../waku/page-client.ts'
import { useWaku } from '../../waku/store.ts'
import AnswersField from '../components/AnswersField.vue'
import { readForm, type FormErrors, type PollDraft, type PollForm, type ResolvedSource } from '../rules/poll-form.ts'
import { pollPath } from '../protocol/link.ts'
import { usePolls } from '../store.ts'
import { methodWords } from '../wording.ts'
import { hasPriorVotes } from '../../chain/power/delegated.ts'
import { sourceLimits } from '../../chain/power/sources.ts'
import { siteConfig } from '../../config/site.ts'
import { copyPoll } from '../electorate/copy-poll.ts'
import { emptySource, resolveSources, type SourceForm } from '../electorate/source-form.ts'
import SourceField from '../electorate/SourceField.vue'

const PollPreview = defineAsyncComponent(() => import('../components/PollPreview.vue'))

useTitle(() => 'New poll')
const [polls, wallet, waku, known, router] = [usePolls(), useWallet(), useWaku(), useKnownTokens(), useRouter()]
const { query } = useRoute()
const { retention } = useWakuClient()
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll('_', ' ')

const electorates = {
  weighted: { name: 'Weighted by tokens', rule: 'The more of a token you hold, the more your vote weighs.' },
  holders: { name: 'One vote for each holder', rule: 'Everyone with a minimum of a token, or with an NFT.' },
  anyone: { name: 'Any wallet', rule: 'Wallets are free to make, so one person can vote many times.' },
}
const visibilities = {
  listed: { name: 'Listed', rule: 'It appears on the front page.' },
  unlisted: { name: 'By link only', rule: 'It is not announced, but it is not secret.' },
  private: { name: 'Private', rule: 'It is encrypted. Anyone with the link can read it, and nobody else.' },
}

const form = reactive<PollForm>({
  question: '',
  description: '',
  answers: ['', ''],
  method: 'single',
  electorate: 'weighted',
  chainId: (findChain(Number(query.chain)) ?? findChain(wallet.chainId ?? 0) ?? listChains()[0]!).id,
  token: typeof query.token === 'string' && isAddress(query.token) ? displayAddress(query.token) : '',
  delegated: false,
  minimum: '1',
  quorum: '',
  opens: '',
  sealed: false,
  closes: toLocalInput(waku.now + 86_400_000),
  visibility: 'listed',
})

/** Empty for a poll of one token. */
const sources = reactive<SourceForm[]>([])
const beacon = siteConfig().beacons?.[0]

function addSource(): void {
  const source = emptySource(form.chainId)
  sources.push(
    sources.length > 0 ? source : { ...source, token: form.token, kind: form.delegated ? 'delegated' : 'balance' },
  )
}

// Who votes, and until when, depend on the occasion, so they start afresh.
const kept = useDraft(
  'poll',
  () => {
    const { question, description, answers, method, visibility } = form
    return { question, description, answers, method, visibility }
  },
  (draft) => Object.assign(form, draft),
)

const token = useLoaded(
  () =>
    form.electorate !== 'anyone' && sources.length === 0 && form.token.trim()
      ? ([form.chainId, form.token.trim()] as const)
      : undefined,
  async ([chainId, text]) => {
    const found = await readToken(chainId, await resolveAccount(chainId, text))
    return {
      ...found,
      hasPriorVotes: !found.hasCheckpoints && (await hasPriorVotes(chainId, found.address)),
      ours: found.hasCheckpoints && (await findOfficialGovernor(chainId, found.address)) !== undefined,
    }
  },
)
const original = computed(() => (query.copy ? polls.polls.find(({ id }) => id === query.copy) : undefined))
const copied = useLoaded(
  () => original.value?.id,
  async () => {
    const { poll } = original.value!
    const copy = await copyPoll(poll)
    Object.assign(form, copy.form)
    sources.splice(0, sources.length, ...copy.sources)
    return poll
  },
)
// Holders of our own tokens have checkpoints from the start. Holders of others have none until they delegate.
watch(
  () => token.value,
  (found) => {
    const poll = copied.value
    form.delegated = found && found.address === poll?.token ? poll.source === 'checkpoints' : (found?.ours ?? false)
  },
  { flush: 'sync' },
)
const suggestions = computed(() => known.tokens.filter(({ chainId }) => chainId === form.chainId).slice(0, 8))
const tokenHint = computed(() => {
  const found = token.value
  return found
    ? `${found.name} (${found.symbol}) at ${shortAddress(found.address)}`
    : token.loading
      ? 'Looking it up…'
      : undefined
})
const duration = computed(() => new Date(form.closes).getTime() - waku.now)

const tried = shallowRef(false)
const resolved = shallowRef<ResolvedSource[]>()
const read = (now: number): ReturnType<typeof readForm> =>
  readForm(form, token.value, now, { sources: resolved.value, beacon })
const errors = computed((): FormErrors => (tried.value ? read(waku.now).errors : {}))
const element = useTemplateRef('element')

/** Version 1 cannot count `getPriorVotes`, so such a token becomes a sum of one source. */
function sourceForms(): SourceForm[] {
  if (form.electorate === 'anyone') return []
  const needsSource = sources.length === 0 && form.delegated && token.value?.hasPriorVotes
  return needsSource ? [{ ...emptySource(form.chainId), kind: 'delegated', token: form.token }] : sources
}

/** Gives nothing if the form has a mistake, and moves the focus there. */
async function finishDraft(): Promise<PollDraft | undefined> {
  if (!token.value) await token.reload()
  const forms = sourceForms()
  resolved.value = forms.length > 0 ? await resolveSources(forms) : undefined
  tried.value = true
  const { draft } = read(useWakuClient().clock.now())
  await nextTick()
  if (!draft) element.value?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus()
  return draft
}

const previewed = shallowRef<PollDraft>()
const preview = useAction(async () => (previewed.value = await finishDraft()))
const create = useAction(async () => {
  preview.error = undefined
  const draft = await finishDraft()
  if (!draft) return
  const link = await polls.createTimedPoll(draft)
  kept.forget()
  await router.push({ path: pollPath(link), state: { fresh: true } })
})
</script>

<template>
  <form ref="element" class="narrow stack" novalidate @submit.prevent="create.run()">
    <h1>New poll</h1>
    <DraftNotice :draft="kept" />
    <NoticeBox v-if="copied.error" tone="bad">The poll could not be copied. {{ copied.error }}</NoticeBox>
    <div class="card stack">
      <FormField v-slot="field" label="Question" :error="errors.question">
        <input v-model="form.question" v-bind="field" dir="auto" autocomplete="off" />
      </FormField>
      <FormField v-slot="field" label="Description" hint="Optional. You can use Markdown." :error="errors.description">
        <textarea v-model="form.description" v-bind="field" rows="3" dir="auto" />
      </FormField>
      <AnswersField v-model="form.answers" :error="errors.answers" />
      <FormField v-slot="field" label="Voting method" :hint="methodWords[form.method].rule">
        <select v-model="form.method" v-bind="field">
          <option v-for="({ name }, method) in methodWords" :key="method" :value="method">{{ name }}</option>
        </select>
      </FormField>
    </div>

    <div class="card stack">
      <OptionGroup v-model="form.electorate" legend="Who votes" :options="electorates" />
      <ChainSelect v-model="form.chainId" />
      <template v-if="form.electorate !== 'anyone' && sources.length === 0">
        <FormField v-slot="field" label="Token address" :hint="tokenHint" :error="token.error ?? errors.token">
          <input
            v-model="form.token"
            v-bind="field"
            placeholder="0x…"
            class="mono"
            autocomplete="off"
            spellcheck="false"
          />
        </FormField>
        <div v-if="!token.value" class="row small">
          <button
            v-for="one in suggestions"
            :key="one.address"
            type="button"
            class="button small"
            @click="form.token = displayAddress(one.address)"
          >
            <TokenLabel v-bind="one" />
          </button>
          <RouterLink to="/new-token">No token yet? Make one</RouterLink>
        </div>
        <label v-if="token.value?.hasCheckpoints || token.value?.hasPriorVotes" class="option">
          <input v-model="form.delegated" type="checkbox" />
          <span>
            Count delegated votes
            <small
              >{{
                token.value.ours
                  ? 'Holders who have not delegated vote for themselves.'
                  : 'Holders who never delegated, even to themselves, may then have no vote.'
              }}
              Otherwise plain balances count.</small
            >
          </span>
        </label>
      </template>
      <template v-if="form.electorate !== 'anyone'">
        <SourceField
          v-for="(source, index) in sources"
          :key="index"
          :model-value="source"
          :place="index + 1"
          @remove="sources.splice(index, 1)"
        />
        <p v-if="sources.length < sourceLimits.sources">
          <button type="button" class="link small" @click="addSource">
            {{ sources.length > 0 ? 'Add a source' : 'Use several tokens, a vault or a list of members' }}
          </button>
        </p>
        <FormField v-if="form.electorate === 'holders'" v-slot="field" label="Minimum holding" :error="errors.minimum">
          <input v-model="form.minimum" v-bind="field" inputmode="decimal" autocomplete="off" />
        </FormField>
      </template>
      <FormField
        v-slot="field"
        label="Quorum"
        :hint="`Optional. How many ${form.electorate === 'weighted' ? 'tokens' : 'voters'} must take part for the result to stand.`"
        :error="errors.quorum"
      >
        <input v-model="form.quorum" v-bind="field" inputmode="decimal" autocomplete="off" />
      </FormField>
    </div>

    <div class="card stack">
      <FormField v-slot="field" label="Closes" :hint="`In your time zone, ${zone}.`" :error="errors.closes">
        <input v-model="form.closes" v-bind="field" type="datetime-local" />
      </FormField>
      <details :open="!!errors.opens || undefined">
        <summary class="small muted">Start later</summary>
        <FormField
          v-slot="field"
          label="Voting starts"
          hint="Optional. Power is still fixed when you sign."
          :error="errors.opens"
        >
          <input v-model="form.opens" v-bind="field" type="datetime-local" />
        </FormField>
      </details>
      <label v-if="beacon || form.sealed" class="option">
        <input v-model="form.sealed" type="checkbox" />
        <span>
          Seal the ballots
          <small>{{
            errors.sealed ?? 'Nobody sees a choice until the poll has ended, not even you. Afterwards everyone does.'
          }}</small>
        </span>
      </label>
      <NoticeBox v-if="duration > retention" tone="warn" data-testid="retention">
        The network keeps a ballot for only {{ formatSpan(retention) }}, and this poll runs longer. Any browser that has
        Hustings open sends older ballots again, so open this poll at least every {{ formatSpan(retention / 2) }}, and
        certify the result at the end. If you stay away for longer, you can sign only a partial certificate, which names
        no winner.
      </NoticeBox>
      <BalancePollNotices v-if="token.value && !form.delegated" :token="token.value" :duration-ms="duration" />
      <OptionGroup v-model="form.visibility" legend="Who can find it" :options="visibilities" />
    </div>

    <NoticeBox v-if="preview.error ?? create.error" tone="bad">{{ preview.error ?? create.error }}</NoticeBox>
    <RefusalNotice />
    <div class="row">
      <button class="button primary grow" :aria-busy="create.busy">
        {{ create.busy ? 'Waiting for your wallet…' : 'Create poll' }}
      </button>
      <button type="button" class="button" :aria-busy="preview.busy" @click="preview.run()">Preview</button>
    </div>
    <PollPreview
      v-if="previewed"
      :draft="previewed"
      :token="token.value"
      :sources="resolved"
      @close="previewed = undefined"
    />
    <p class="small muted">It is free: you sign a message and pay no fee. A poll cannot be edited afterwards.</p>
  </form>
</template>
