<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import FormField from '../../ui/components/FormField.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import type { Board } from '../protocol/board.ts'
import { useCommunity } from '../store.ts'

/** Sets the account's name or its statement as a delegate. `current` is what it says now. */
const props = defineProps<{
  board: Board
  kind: 'name' | 'delegate'
  current: string
  label: string
  hint: string
  button: string
}>()
const community = useCommunity()
const typed = shallowRef<string>()
const text = computed({ get: () => typed.value ?? props.current, set: (value) => (typed.value = value) })
const save = useAction(() => community.declare(props.board, props.kind, text.value))
</script>

<template>
  <form class="stack tight" novalidate @submit.prevent="save.run()">
    <FormField v-slot="field" :label="label" :hint="hint" :error="save.error">
      <input v-if="kind === 'name'" v-bind="field" v-model="text" dir="auto" autocomplete="off" />
      <textarea v-else v-bind="field" v-model="text" dir="auto" rows="4" />
    </FormField>
    <div class="row">
      <button class="button" :disabled="text.trim() === current" :aria-busy="save.busy">{{ button }}</button>
    </div>
  </form>
</template>
