<script setup lang="ts">
import * as v from 'valibot'
import { shallowRef } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import OptionGroup from '../../ui/components/OptionGroup.vue'
import { networkSchema } from '../../config/network.ts'
import { useSettings } from '../settings/settings.ts'

const settings = useSettings()
const { network } = settings
const modes = {
  automatic: { name: 'Automatic', rule: 'Each topic’s name decides its shard.' },
  static: { name: 'Static', rule: 'Everything goes to one shard.' },
}
const labels = { clusterId: 'Cluster id', shards: 'Number of shards', shard: 'Shard' }
const mode = shallowRef<keyof typeof modes>(network.shard === undefined ? 'automatic' : 'static')
const clusterId = shallowRef(network.clusterId)
const shards = shallowRef(network.shards)
const shard = shallowRef(network.shard ?? 0)
const discovery = shallowRef(network.discovery)

const save = useAction(() => {
  const sharding =
    mode.value === 'static'
      ? { shards: network.shards, shard: shard.value }
      : { shards: shards.value, shard: undefined }
  const numbers = { clusterId: clusterId.value, ...sharding }
  const [issue] = v.safeParse(networkSchema, { ...numbers, discovery: true }).issues ?? []
  if (issue) throw new Error(`${labels[v.getDotPath(issue) as keyof typeof labels]} ${issue.message}.`)
  return settings.restartWith({ waku: { ...settings.overrides.waku, ...numbers, discovery: discovery.value } })
})
</script>

<template>
  <form class="card stack" aria-label="Cluster and sharding" novalidate @submit.prevent="save.run()">
    <h2>Cluster and sharding</h2>
    <p class="small muted">These must match your nodes, and everyone that you vote with.</p>
    <FormField v-slot="field" :label="labels.clusterId">
      <input v-model.number="clusterId" v-bind="field" inputmode="numeric" />
    </FormField>
    <OptionGroup v-model="mode" legend="Sharding" :options="modes" />
    <FormField v-if="mode === 'automatic'" v-slot="field" :label="labels.shards">
      <input v-model.number="shards" v-bind="field" inputmode="numeric" />
    </FormField>
    <FormField v-else v-slot="field" :label="labels.shard">
      <input v-model.number="shard" v-bind="field" inputmode="numeric" />
    </FormField>
    <label class="option">
      <input v-model="discovery" type="checkbox" />
      <span
        >Look for public nodes<small
          >Finds The Waku Network (cluster 1) through Cloudflare’s and Google’s DNS.</small
        ></span
      >
    </label>
    <NoticeBox v-if="save.error" tone="bad">{{ save.error }}</NoticeBox>
    <p><button class="button">Save and reload</button></p>
  </form>
</template>
