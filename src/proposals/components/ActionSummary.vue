<script setup lang="ts">
import { computed } from 'vue'
import { displayAddress } from '../../chain/address.ts'
import { parseData } from '../../chain/rpc/parse.ts'
import { AllRpcsFailedError, rpcRequest } from '../../chain/rpc/client.ts'
import { readToken, type Token } from '../../chain/token/token.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { describeAction } from '../rules/describe-action.ts'
import type { Action } from '../protocol/content.ts'
import type { Governor } from '../governor/governor.ts'
import { currencyOf } from '../wording.ts'

const props = defineProps<{ action: Action; governor: Governor }>()
const called = computed(() => props.action.data !== '0x')

const target = useLoaded(
  () => (called.value ? ([props.governor.chainId, props.action.target] as const) : undefined),
  async ([chainId, address]): Promise<{ token?: Token; empty?: boolean }> => {
    try {
      return { token: await readToken(chainId, address) }
    } catch (error) {
      if (error instanceof AllRpcsFailedError) throw error
      return { empty: (await rpcRequest(chainId, 'eth_getCode', [address, 'latest'], parseData)) === '0x' }
    }
  },
)
const words = computed(() =>
  describeAction(props.action, {
    currency: currencyOf(props.governor.chainId),
    ownToken: props.governor.token.address,
    token: target.value?.token,
  }),
)
</script>

<template>
  <div class="stack tight" data-testid="action" :data-decoded="target.loading ? undefined : words.decoded">
    <p v-if="target.loading" class="row muted"><span class="spinner" />Reading the contract that it calls</p>
    <strong v-else dir="ltr">{{ words.sentence }}</strong>
    <dl class="parties small">
      <template v-for="[role, address] in words.parties" :key="role">
        <dt class="muted">{{ role }}</dt>
        <dd>
          <span class="mono" dir="ltr">{{ displayAddress(address) }}</span>
          <span v-if="address === governor.address" class="muted"> (this treasury)</span>
        </dd>
      </template>
    </dl>
    <template v-if="!target.loading">
      <NoticeBox v-for="warning in words.warnings" :key="warning" tone="warn">{{ warning }}</NoticeBox>
      <NoticeBox v-if="target.value?.empty" tone="warn">There is no contract at this address today.</NoticeBox>
      <p v-if="target.error" class="small">
        {{ target.error }} <button type="button" class="link" @click="target.reload">Try again</button>
      </p>
    </template>
    <details v-if="called">
      <summary class="small muted">Call data</summary>
      <p class="mono small" dir="ltr">{{ action.data }}</p>
    </details>
  </div>
</template>

<style scoped>
.parties {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: var(--space-1) var(--space-3);
}
dt {
  overflow-wrap: normal;
}
</style>
