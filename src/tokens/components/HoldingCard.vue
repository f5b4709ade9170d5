<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useLoaded, type Loaded } from '../../ui/composables/useLoaded.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { distributor, listApprovals } from '../contracts/approvals.ts'
import { readHolding, type Supply } from '../contracts/holdings.ts'
import { availableActions, actionKey, type TokenActionKind } from '../rules/token-actions.ts'
import { distributePath } from '../paths.ts'
import { actionWords } from '../wording.ts'
import HoldingDetails from './HoldingDetails.vue'
import LoadProblem from './LoadProblem.vue'
import TokenActionDialog from './TokenActionDialog.vue'
import TokenAmount from './TokenAmount.vue'

/** What one account has and can do. Render it anew for another account. */
const props = defineProps<{ token: Token; account: string; supply: Loaded<Supply> }>()
const transactions = useTransactions()
const key = actionKey(props.token, props.account)
/** Far beyond any supply: the way that other apps write "no limit". */
const unlimited = 2n ** 255n

const holding = useLoaded(
  () => props.account,
  (account) => readHolding(props.token, account),
  { refreshMs: 10_000 },
)
const approvals = useLoaded(
  () => (props.token.kind === 'erc20' ? props.account : undefined),
  (account) => listApprovals(props.token, account),
  { refreshMs: 30_000 },
)
const standing = computed(
  () =>
    holding.value && props.supply.value && { token: props.token, supply: props.supply.value, holding: holding.value },
)

function refresh(): Promise<unknown> {
  return Promise.all([holding.reload(), approvals.reload(), props.supply.reload()])
}
watch(
  () => transactions.byKey(key)?.status,
  (status) => status === 'confirmed' && refresh(),
)

const open = shallowRef<{ kind: TokenActionKind; initial?: { account: string; amount?: string } }>()
</script>

<template>
  <LoadProblem :of="holding" />
  <template v-if="holding.value">
    <HoldingDetails :token="token" :account="account" :holding="holding.value" />
    <p v-if="standing && holding.value.power !== undefined && holding.value.delegate !== account" class="small">
      <template v-if="!holding.value.delegate"
        >With this token, a balance is power only once it is delegated.
      </template>
      <button type="button" class="link" @click="open = { kind: 'delegate', initial: { account } }">
        {{ holding.value.delegate ? 'Take my power back' : 'Delegate to myself' }}
      </button>
    </p>
  </template>
  <p v-else-if="!holding.error" class="muted" role="status">Reading your balance…</p>

  <div v-if="standing" class="row">
    <button
      v-for="kind in availableActions(standing, account)"
      :key="kind"
      type="button"
      class="button small"
      @click="open = { kind }"
    >
      {{ actionWords[kind].button }}
    </button>
    <RouterLink v-if="token.kind === 'erc20'" :to="distributePath(token)" class="button small">Hand out</RouterLink>
  </div>
  <TransactionProgress :id="key" />

  <div v-if="approvals.value?.length">
    <h3>Approvals</h3>
    <ul class="list small" aria-label="Approvals">
      <li v-for="{ spender, amount } in approvals.value" :key="spender" class="row spread nowrap">
        <p>
          <AddressLabel :address="spender" :chain-id="token.chainId" :contract="spender === distributor" />
          {{ spender === distributor ? '(the distributor)' : '' }} may spend
          <template v-if="amount >= unlimited">any amount</template>
          <TokenAmount v-else :token="token" :amount="amount" />
        </p>
        <button
          type="button"
          class="button small danger"
          @click="open = { kind: 'approve', initial: { account: spender, amount: '0' } }"
        >
          Revoke
        </button>
      </li>
    </ul>
    <p class="small muted">Approvals that you gave in another app or browser are not listed.</p>
  </div>

  <TokenActionDialog
    v-if="open && standing"
    v-bind="open"
    :standing="standing"
    :from="account"
    :refresh="refresh"
    @close="open = undefined"
  />
</template>
