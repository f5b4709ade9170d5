<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import UserText from '../../ui/components/UserText.vue'
import { counted } from '../../ui/format/text.ts'
import type { Recipient } from '../recipients.ts'
import TokenAmount from './TokenAmount.vue'

/** Shows a page at a time. A row with `rows` stands for that many, and `name` is the ENS name as written. */
const props = defineProps<{
  token: Token
  label: string
  recipients: (Recipient & { rows?: number; name?: string })[]
}>()
const pageSize = 10
const start = shallowRef(0)
const end = computed(() => Math.min(start.value + pageSize, props.recipients.length))
</script>

<template>
  <div class="stack tight">
    <table :aria-label="label">
      <thead>
        <tr>
          <th scope="col">Address</th>
          <th scope="col" class="amount">Amount</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(one, index) in recipients.slice(start, end)" :key="start + index">
          <td>
            <div v-if="one.name"><UserText :text="one.name" /></div>
            <AddressLabel :address="one.address" :chain-id="token.chainId" />
            <span v-if="one.rows" class="small muted"> on {{ counted(one.rows, 'row') }}</span>
          </td>
          <td class="amount"><TokenAmount :token="token" :amount="one.amount" exact /></td>
        </tr>
      </tbody>
    </table>
    <div v-if="recipients.length > pageSize" class="row spread small">
      <button type="button" class="button small" :disabled="start === 0" @click="start -= pageSize">Previous</button>
      <span class="muted" aria-live="polite">
        {{ (start + 1).toLocaleString() }}–{{ end.toLocaleString() }} of {{ recipients.length.toLocaleString() }}
      </span>
      <button type="button" class="button small" :disabled="end === recipients.length" @click="start += pageSize">
        Next
      </button>
    </div>
  </div>
</template>

<style scoped>
.amount {
  text-align: end;
}
</style>
