<script setup lang="ts">
import { computed } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { actionKey } from '../../tokens/exports/page.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import PagedList from '../../ui/components/PagedList.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import UserText from '../../ui/components/UserText.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { counted } from '../../ui/format/text.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { activitySample, useGovernance } from '../governance-store.ts'
import { spaceBoard } from '../protocol/board.ts'
import { maxNameLength, maxStatementLength } from '../protocol/items.ts'
import { useCommunity } from '../store.ts'
import { useWriter } from '../writer-store.ts'
import DeclarationForm from './DeclarationForm.vue'
import PersonLabel from './PersonLabel.vue'

const { token } = defineProps<{ token: Token }>()
const [wallet, community, governance] = [useWallet(), useCommunity(), useGovernance()]
const board = spaceBoard(token)
const view = community.watchBoard(board)
const moderation = community.watchModeration(token)
const activity = governance.watchMembers(token)
const isMember = useWriter().watchMembership(token)

const statements = computed(() => {
  const offers = view.value.admitted.flatMap((item) => (item.kind === 'delegate' && item.text ? [item] : []))
  return offers.filter(({ account }) => !moderation.value.banned.has(account))
})
const power = useLoaded(
  () => statements.value.map(({ account }) => account),
  (accounts) => governance.readPresentPower(token, accounts),
  { refreshMs: 15_000 },
)
const powerOf = (account: string): bigint => power.value?.get(account) ?? 0n
const delegates = computed(() => statements.value.toSorted((a, b) => Number(powerOf(b.account) - powerOf(a.account))))
const ownStatement = computed(() => statements.value.find(({ account }) => account === wallet.account)?.text ?? '')
const delegate = useAction((account: string) => governance.delegateTo(token, account).then(power.reload))
</script>

<template>
  <div class="columns">
    <div class="stack">
      <section v-if="token.hasCheckpoints" class="card stack" aria-label="Delegates">
        <h2>Delegates</h2>
        <p class="muted">
          A delegate votes with your power. Your tokens stay yours, and you can take the power back at any time.
          {{ delegates.length === 0 && !view.reading ? 'Nobody has offered yet.' : '' }}
        </p>
        <PagedList v-slot="{ count }" :total="delegates.length">
          <li
            v-for="{ account, text } in delegates.slice(0, count)"
            :key="account"
            class="stack tight"
            data-testid="delegate"
          >
            <div class="row spread">
              <PersonLabel :account="account" :chain-id="token.chainId" />
              <bdi v-if="power.value" class="small muted">{{ tokenWords(powerOf(account), token) }}</bdi>
            </div>
            <p class="lines" dir="auto"><UserText :text="text" /></p>
            <div v-if="account !== wallet.account" class="row">
              <button type="button" class="button small" :disabled="delegate.busy" @click="delegate.run(account)">
                Delegate
              </button>
            </div>
          </li>
        </PagedList>
        <TransactionProgress v-if="wallet.account" :id="actionKey(token, wallet.account)" />
        <NoticeBox v-if="delegate.error" tone="bad">{{ delegate.error }}</NoticeBox>
      </section>
      <section class="card stack" aria-label="Most active">
        <h2>Most active</h2>
        <p class="muted">
          By ballots in the {{ activitySample }} newest listed polls, and committed votes in the
          {{ activitySample }} newest proposals.
          {{ activity.members.length === 0 ? 'None has been found so far.' : '' }}
        </p>
        <NoticeBox v-if="activity.problem" tone="warn">Proposals are left out. {{ activity.problem }}</NoticeBox>
        <PagedList v-slot="{ count }" :total="activity.members.length">
          <li
            v-for="{ account, votes } in activity.members.slice(0, count)"
            :key="account"
            class="row spread"
            data-testid="member"
          >
            <PersonLabel :account="account" :chain-id="token.chainId" />
            <span class="small muted">{{ counted(votes, 'vote') }}</span>
          </li>
        </PagedList>
      </section>
    </div>
    <section :key="wallet.account" class="card stack" aria-label="About you">
      <h2>About you</h2>
      <p v-if="!wallet.account" class="muted">
        Connect a wallet to choose a display name, or to offer to be a delegate.
      </p>
      <p v-else-if="isMember === false" class="muted">
        Holders of this token can choose a display name here, and offer to be a delegate.
      </p>
      <template v-else>
        <DeclarationForm
          :board="board"
          kind="name"
          :current="community.nameOf(wallet.account)"
          label="Display name"
          :hint="`Up to ${maxNameLength} characters. It stands beside your address wherever you comment.`"
          button="Save name"
        />
        <DeclarationForm
          v-if="token.hasCheckpoints"
          :board="board"
          kind="delegate"
          :current="ownStatement"
          label="Your statement as a delegate"
          :hint="`Say how you will vote, in up to ${maxStatementLength.toLocaleString()} characters. Save it empty to withdraw.`"
          button="Save statement"
        />
      </template>
    </section>
  </div>
</template>
