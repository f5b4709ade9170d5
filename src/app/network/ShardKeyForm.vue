<script setup lang="ts">
import { shallowRef } from 'vue'
import FormField from '../../ui/components/FormField.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useWaku } from '../../waku/store.ts'
import { useNetworkPage } from './store.ts'

const [waku, page] = [useWaku(), useNetworkPage()]
const typed = shallowRef('')
const save = useAction(async () => {
  await page.enterShardKey(typed.value)
  typed.value = ''
})
</script>

<template>
  <form class="card stack" aria-label="Members only" novalidate @submit.prevent="save.run()">
    <h2>Members only</h2>
    <p class="small muted">
      Anyone can read this network, but its nodes take messages only from browsers that have the members’ key. The
      site’s host gives it out. It is not your wallet’s key: never enter that here.
    </p>
    <div role="status">
      <div v-if="waku.hasShardKey" class="row spread">
        <span v-if="waku.refusal === 'shard-key'" class="grow">
          The nodes refuse this browser’s key. It may have been replaced, or this device’s clock may be more than five
          minutes wrong.
        </span>
        <span v-else class="grow">This browser has the key.</span>
        <button type="button" class="button small danger" @click="waku.saveShardKey(undefined)">Forget the key</button>
      </div>
    </div>
    <FormField
      v-if="!waku.hasShardKey || waku.refusal === 'shard-key'"
      v-slot="field"
      label="Members’ key"
      hint="64 hex digits. It stays in this browser."
      :error="save.error"
    >
      <div class="row nowrap">
        <input v-model="typed" v-bind="field" type="password" autocomplete="off" />
        <button class="button">Save key</button>
      </div>
    </FormField>
  </form>
</template>
