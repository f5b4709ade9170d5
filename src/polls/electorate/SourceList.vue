<script setup lang="ts">
import { displayAddress } from '../../chain/address.ts'
import { exactDecimal } from '../../chain/amount.ts'
import { readSources } from '../../chain/power/power.ts'
import { readSourceUnits } from '../../chain/power/source-token.ts'
import { factorsOf, type ListSource, type PowerSource } from '../../chain/power/sources.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { download } from '../../ui/download.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { tokenWords, type Units } from '../wording.ts'
import { sourceWords } from './wording.ts'

/** With an `account`, it shows what each source gives that account. Otherwise it shows when each was fixed. */
const props = defineProps<{ sources: PowerSource[]; units?: Units; account?: string; times?: number[] }>()
const factors = factorsOf(props.sources)

const tokens = props.sources.map((source) =>
  useLoaded(() => (source.kind === 'list' ? undefined : source), readSourceUnits, { retryMs: 8000 }),
)
const parts = useLoaded(
  () => props.account,
  async (account) => (await readSources(props.sources, [account])).map((powers) => powers.get(account)!),
  // Delegated votes cannot be read until the chain has a block after the poll's.
  { retryMs: 4000, hasFailed: (powers) => powers.some(({ known }) => !known) },
)

function partWords(index: number): string {
  const part = parts.value?.[index]
  if (!part) return '…'
  return part.known ? tokenWords(part.value * factors[index]!, props.units) : 'Unknown'
}

function saveList({ members, decimals }: ListSource): void {
  const rows = members.map(({ address, weight }) => `${displayAddress(address)},${exactDecimal(weight, decimals)}\r\n`)
  download('members.csv', 'text/csv', ['address,amount\r\n', ...rows])
}
</script>

<template>
  <ul class="list small" :data-testid="account ? 'power-sources' : 'sources'">
    <li v-for="(source, index) in sources" :key="index">
      <div class="row spread">
        <bdi>{{ sourceWords(source, tokens[index]!.value?.symbol) }}</bdi>
        <bdi v-if="account" class="number">{{ partWords(index) }}</bdi>
        <button v-else-if="source.kind === 'list'" type="button" class="link" @click="saveList(source)">
          Save the list
        </button>
      </div>
      <div v-if="!account && source.kind !== 'list'" class="muted">
        <span class="mono">{{ displayAddress(source.token) }}</span> at block {{ source.block.toLocaleString()
        }}<template v-if="times">, {{ formatMoment(times[index]!) }}</template>
      </div>
      <NoticeBox v-if="(tokens[index]!.value ?? source).decimals !== source.decimals" tone="warn">
        The poll gives this token {{ source.decimals }} decimals, and it has {{ tokens[index]!.value!.decimals }}. It
        therefore weighs more or less than its multiplier says.
      </NoticeBox>
    </li>
  </ul>
</template>

<style scoped>
li {
  overflow-wrap: anywhere;
}
</style>
