<script setup lang="ts">
import { computed, nextTick, reactive, shallowRef, useTemplateRef, watch } from 'vue'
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
import { readForm, type FormErrors, type PollForm } from '../rules/poll-form.ts'
import { pollPath } from '../protocol/link.ts'
import { usePolls } from '../store.ts'
import { methodWords } from '../wording.ts'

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
  closes: toLocalInput(waku.now + 86_400_000),
  visibility: 'listed',
})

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
  () => (form.electorate !== 'anyone' && form.token.trim() ? ([form.chainId, form.token.trim()] as const) : undefined),
  async ([chainId, text]) => {
    const found = await readToken(chainId, await resolveAccount(chainId, text))
    return {
      ...found,
      ours: found.hasCheckpoints && (await findOfficialGovernor(chainId, found.address)) !== undefined,
    }
  },
)
// Holders of our own tokens have checkpoints from the start. Holders of others have none until they delegate.
watch(
  () => token.value,
  (found) => (form.delegated = found?.ours ?? false),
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
const errors = computed((): FormErrors => (tried.value ? readForm(form, token.value, waku.now).errors : {}))
const element = useTemplateRef('element')

const create = useAction(async () => {
  if (!token.value) await token.reload()
  tried.value = true
  const { draft } = readForm(form, token.value, useWakuClient().clock.now())
  if (draft) {
    const link = await polls.createTimedPoll(draft)
    kept.forget()
    return router.push({ path: pollPath(link), state: { fresh: true } })
  }
  await nextTick()
  element.value?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus()
})
</script>

<template>
  <form ref="element" class="narrow stack" novalidate @submit.prevent="create.run()">
    <h1>New poll</h1>
    <DraftNotice :draft="kept" />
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
      <template v-if="form.electorate !== 'anyone'">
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
        <label v-if="token.value?.hasCheckpoints" class="option">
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
      <NoticeBox v-if="duration > retention" tone="warn" data-testid="retention">
        The network keeps a ballot for only {{ formatSpan(retention) }}, and this poll runs longer. Any browser that has
        Hustings open sends older ballots again, so open this poll at least every {{ formatSpan(retention / 2) }}, and
        certify the result at the end. If you stay away for longer, you can sign only a partial certificate, which names
        no winner.
      </NoticeBox>
      <BalancePollNotices
        v-if="token.value && !(token.value.hasCheckpoints && form.delegated)"
        :token="token.value"
        :duration-ms="duration"
      />
      <OptionGroup v-model="form.visibility" legend="Who can find it" :options="visibilities" />
    </div>

    <NoticeBox v-if="create.error" tone="bad">{{ create.error }}</NoticeBox>
    <RefusalNotice />
    <button class="button primary" :aria-busy="create.busy">
      {{ create.busy ? 'Waiting for your wallet…' : 'Create poll' }}
    </button>
    <p class="small muted">It is free: you sign a message and pay no fee. A poll cannot be edited afterwards.</p>
  </form>
</template>
