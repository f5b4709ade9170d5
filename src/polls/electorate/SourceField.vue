<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { computed } from 'vue'
import { decode } from '../../chain/recipients/decode.ts'
import { listTooLarge, maxListBytes } from '../../chain/recipients/error.ts'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import FormField from '../../ui/components/FormField.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { resolveSource, sourceKindNames, type SourceForm } from './source-form.ts'
import { sourceWords } from './wording.ts'

defineProps<{ place: number }>()
defineEmits<{ remove: [] }>()
const form = defineModel<SourceForm>({ required: true })

const typed = refDebounced(
  computed(() => ({ ...form.value })),
  300,
)
const resolved = useLoaded(
  () => ((typed.value.kind === 'list' ? typed.value.list : typed.value.token).trim() ? typed.value : undefined),
  resolveSource,
)
const found = computed(() => resolved.value && sourceWords(resolved.value.source, resolved.value.symbol))

const load = useAction(async (input: HTMLInputElement) => {
  const file = input.files?.[0]
  if (!file) return
  if (file.size > maxListBytes) throw listTooLarge()
  form.value.list = decode(new Uint8Array(await file.arrayBuffer()))
})
</script>

<template>
  <fieldset class="stack">
    <legend>Source {{ place }}</legend>
    <FormField v-slot="field" label="Counts">
      <select v-model="form.kind" v-bind="field">
        <option v-for="(name, kind) in sourceKindNames" :key="kind" :value="kind">{{ name }}</option>
      </select>
    </FormField>
    <template v-if="form.kind === 'list'">
      <FormField
        v-slot="field"
        label="Members"
        :hint="found ?? 'One address a line, with or without weights. At most 2,000.'"
        :error="resolved.error"
      >
        <textarea v-model="form.list" v-bind="field" rows="4" class="mono" spellcheck="false" />
      </FormField>
      <FormField v-slot="field" label="Or load a file" :error="load.error">
        <input v-bind="field" type="file" @change="load.run($event.target as HTMLInputElement)" />
      </FormField>
    </template>
    <template v-else>
      <ChainSelect v-model="form.chainId" />
      <FormField v-slot="field" label="Contract" :hint="found" :error="resolved.error">
        <input
          v-model="form.token"
          v-bind="field"
          placeholder="0x…"
          class="mono"
          autocomplete="off"
          spellcheck="false"
        />
      </FormField>
      <FormField v-if="form.kind === 'erc1155'" v-slot="field" label="Token id">
        <input v-model="form.tokenId" v-bind="field" inputmode="numeric" autocomplete="off" />
      </FormField>
    </template>
    <FormField v-slot="field" label="Multiplier">
      <input v-model="form.multiplier" v-bind="field" inputmode="decimal" autocomplete="off" />
    </FormField>
    <p>
      <button type="button" class="link small" @click="$emit('remove')">Remove source {{ place }}</button>
    </p>
  </fieldset>
</template>
