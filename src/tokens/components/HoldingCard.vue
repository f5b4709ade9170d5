<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { availableActions, actionKey, type TokenActionKind } from '../rules/token-actions.ts'
import { distributePath } from '../paths.ts'
import { distributor } from '../rules/dead-ends.ts'
import { useTokens } from '../store.ts'
import { actionWords } from '../wording.ts'
import HoldingDetails from './HoldingDetails.vue'
import LoadProblem from './LoadProblem.vue'
import TokenActionDialog from './TokenActionDialog.vue'
import TokenAmount from './TokenAmount.vue'

/** What one account has and can do. Render it anew for another account. */
const props = defineProps<{ token: Token; account: string }>()
const tokens = useTokens()
const key = actionKey(props.token, props.account)
/** Far beyond any supply: the way that other apps write "no limit". */
const unlimited = 2n ** 255n

const supply = tokens.watchSupply(props.token)
const holding = tokens.watchHolding(props.token, props.account)
const approvals = tokens.watchApprovals(props.token, props.account)
const position = computed(
  () => holding.value && supply.value && { token: props.token, supply: supply.value, holding: holding.value },
)
/** A token from our factories gives its holders their power unasked. Others need a delegate first. */
const canTakePower = computed(() => {
  if (!position.value || holding.value?.power === undefined) return false
  return holding.value.delegate ? holding.value.delegate !== props.account : !position.value.supply.rules
})
const waysToEndMinting = ['giveMinting', 'renounceMinting'] as const

const open = shallowRef<{ kind: TokenActionKind; initial?: { account: string; amount?: string } }>()
</script>

<template>
  <LoadProblem :of="holding" />
  <template v-if="holding.value">
    <HoldingDetails :token="token" :account="account" :holding="holding.value" />
    <p v-if="canTakePower" class="small">
      <template v-if="!holding.value.delegate"
        >With this token, a balance is power only once it is delegated.
      </template>
      <button type="button" class="link" @click="open = { kind: 'delegate', initial: { account } }">
        {{ holding.value.delegate ? 'Take my power back' : 'Delegate to myself' }}
      </button>
    </p>
  </template>
  <p v-else-if="!holding.error" class="muted" role="status">Reading your balance…</p>

  <div v-if="position" class="row">
    <button
      v-for="kind in availableActions(position, account)"
      :key="kind"
      type="button"
      class="button small"
      @click="open = { kind }"
    >
      {{ actionWords[kind].button }}
    </button>
    <RouterLink v-if="token.kind === 'erc20'" :to="distributePath(token)" class="button small">Hand out</RouterLink>
  </div>
  <div v-if="position?.supply.rules?.minter === account" class="stack tight">
    <p class="small muted">While you can mint, members must trust you not to outvote them.</p>
    <div class="row">
      <button v-for="kind in waysToEndMinting" :key="kind" type="button" class="button small" @click="open = { kind }">
        {{ actionWords[kind].button }}
      </button>
    </div>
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
    v-if="open && position"
    v-bind="open"
    :position="position"
    :from="account"
    @close="open = undefined"
  />
</template>
