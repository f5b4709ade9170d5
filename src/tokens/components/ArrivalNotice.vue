<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { hasFee, type Arrival } from '../rules/arrival.ts'
import TokenAmount from './TokenAmount.vue'

/** Says what arrives of a payment, if that is not what is sent. `past` is for payments that have been made. */
defineProps<{ token: Token; arrival?: Arrival | 'unknown'; past?: boolean }>()
</script>

<template>
  <p v-if="arrival === 'unknown'" class="small muted" data-testid="arrival">
    The RPC cannot try this out beforehand. If the token keeps a fee, less will arrive than you send.
  </p>
  <NoticeBox v-else-if="arrival && hasFee(arrival)" tone="warn" data-testid="arrival">
    <template v-if="arrival.arrives < arrival.sent">
      This token keeps part of a transfer. Of <TokenAmount :token="token" :amount="arrival.sent" exact />,
      <strong><TokenAmount :token="token" :amount="arrival.arrives" exact /></strong>
      {{ past ? 'arrived, going by the trial before paying.' : 'will arrive.' }}
    </template>
    <template v-if="arrival.costs > arrival.sent">
      The token charges the sender on top, so your balance {{ past ? 'fell' : 'will fall' }} by
      <strong><TokenAmount :token="token" :amount="arrival.costs" exact /></strong>.
    </template>
  </NoticeBox>
</template>
