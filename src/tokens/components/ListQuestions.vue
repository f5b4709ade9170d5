<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { formatAmount, parseAmount, type DecimalMark } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import FormField from '../../ui/components/FormField.vue'
import { counted } from '../../ui/format/text.ts'
import type { Draft } from '../store.ts'

/** Asks what a list leaves open. Render it anew for another list. */
const props = defineProps<{ token: Token; draft: Draft }>()
const questions = computed(() => props.draft.questions)
const amountError = shallowRef<string>()

function setAmount(event: Event): void {
  const text = (event.target as HTMLInputElement).value
  let amountForAll: bigint | undefined
  amountError.value = undefined
  try {
    if (text.trim() !== '') amountForAll = parseAmount(text, props.token.decimals)
  } catch (error) {
    amountError.value = (error as Error).message
  }
  props.draft.answer({ amountForAll })
}

/** Says a reading in words, since its digits alone are what is in doubt. */
function describe(amount: string, mark: DecimalMark, written: string): string {
  if (!written.includes(mark) && !(mark === '.' && /[．٫]/.test(written))) return `${amount}: the mark groups thousands`
  const whole = BigInt(amount.split('.')[0]!)
  return `${amount}: the mark starts the decimals, so it is under ${formatAmount(whole + 1n, 0)}`
}
</script>

<template>
  <div v-if="questions.amountForAll" class="card">
    <FormField
      v-slot="field"
      label="Amount for everyone"
      :hint="`The list has no amounts. Each of its ${counted(questions.amountForAll.recipients, 'row')} gets this much.`"
      :error="amountError"
    >
      <input v-bind="field" inputmode="decimal" autocomplete="off" @input="setAmount" />
    </FormField>
  </div>
  <div v-if="questions.decimalMark" class="card">
    <fieldset class="stack tight">
      <legend>Which does “{{ questions.decimalMark.written }}” mean?</legend>
      <label v-for="{ mark, amount } in questions.decimalMark.readings" :key="mark" class="option">
        <input
          type="radio"
          name="decimal-mark"
          :checked="draft.answers.decimalMark === mark"
          @change="draft.answer({ decimalMark: mark })"
        />
        {{ describe(amount, mark, questions.decimalMark.written) }}
      </label>
      <p class="small muted">Your answer holds for every amount in the list.</p>
    </fieldset>
  </div>
  <div v-if="questions.roundDown" class="card">
    <label class="option">
      <input
        type="checkbox"
        :checked="draft.answers.roundDown"
        @change="draft.answer({ roundDown: !draft.answers.roundDown })"
      />
      <span>
        Round down to {{ token.decimals === 0 ? 'whole tokens' : counted(token.decimals, 'decimal') }}
        <small data-testid="rounding">
          That changes {{ counted(questions.roundDown.rows, 'row') }}, and pays {{ questions.roundDown.difference }}
          <bdi>{{ token.symbol }}</bdi> less in all.
        </small>
      </span>
    </label>
  </div>
</template>
