<script setup lang="ts">
import * as v from 'valibot'
import { shallowRef } from 'vue'
import type { Chain } from '../../chain/chains.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import FormField from '../../ui/components/FormField.vue'
import { httpUrl } from '../../config/fields.ts'
import { useSettings } from '../settings/settings.ts'

const props = defineProps<{ chain: Chain }>()
const settings = useSettings()
const typed = shallowRef(props.chain.rpcs.join('\n'))
const saved = shallowRef<string>()

const save = useAction(async () => {
  const urls = [...new Set(typed.value.split(/\s+/).filter(Boolean))]
  const bad = urls.find((url) => !v.safeParse(httpUrl, url).success)
  if (bad) throw new Error(`“${bad.slice(0, 80)}” is not an http or https URL.`)
  const { [props.chain.id]: _replaced, ...others } = settings.overrides.rpcs ?? {}
  await settings.change({ rpcs: urls.length > 0 ? { ...others, [props.chain.id]: urls } : others })
  saved.value = typed.value = settings.chains.find(({ id }) => id === props.chain.id)!.rpcs.join('\n')
})
</script>

<template>
  <form class="stack tight" novalidate @submit.prevent="save.run()">
    <FormField
      v-slot="field"
      :label="`RPCs of ${chain.name}`"
      hint="One a line. Leave it empty for the site’s own."
      :error="save.error"
    >
      <textarea v-model="typed" v-bind="field" class="mono" rows="2" autocapitalize="off" spellcheck="false" />
    </FormField>
    <div class="row">
      <button class="button small" :aria-label="`Save RPCs of ${chain.name}`">Save RPCs</button>
      <span class="small muted" role="status">{{ saved === typed ? 'Saved.' : '' }}</span>
    </div>
  </form>
</template>
