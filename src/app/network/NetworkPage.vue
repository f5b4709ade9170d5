<script setup lang="ts">
import { computed } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import { useWaku } from '../../waku/store.ts'
import { useSettings } from '../settings/settings.ts'
import ConnectionTest from './ConnectionTest.vue'
import OutboxList from './OutboxList.vue'
import PeerList from './PeerList.vue'
import RpcForm from './RpcForm.vue'
import ShardingForm from './ShardingForm.vue'
import ShardKeyForm from './ShardKeyForm.vue'

useTitle(() => 'Network')
const [waku, settings] = [useWaku(), useSettings()]
const tones = { connecting: 'info', live: 'good', degraded: 'warn', offline: 'warn' } as const
const changed = computed(() => Object.keys({ ...settings.overrides.waku, ...settings.overrides.rpcs }).length > 0)
const isProtected = computed(
  () => !!settings.network.shardPublicKey || waku.hasShardKey || waku.refusal === 'shard-key',
)
const restore = useAction(() => settings.restartWith({ waku: undefined, rpcs: undefined }))
</script>

<template>
  <div class="narrow stack">
    <h1>Network</h1>
    <NoticeBox :tone="tones[waku.health.level]" data-testid="network-state">{{ waku.health.sentence }}</NoticeBox>
    <RefusalNotice v-if="waku.refusal === 'rln'" />
    <ShardKeyForm v-if="isProtected" />
    <ConnectionTest />
    <PeerList />
    <OutboxList />
    <section class="card stack">
      <h2>Chains</h2>
      <p class="small muted">
        Voting power is read from these RPCs, in order. Use only ones that you trust: an RPC can lie about balances.
      </p>
      <RpcForm v-for="chain in settings.chains" :key="chain.id" :chain="chain" />
    </section>
    <ShardingForm />
    <section v-if="changed" class="card stack">
      <h2>Your changes</h2>
      <p class="small muted">This browser uses other nodes, RPCs or sharding than the site names.</p>
      <NoticeBox v-if="restore.error" tone="bad">{{ restore.error }}</NoticeBox>
      <p><button class="button" @click="restore.run()">Restore the site’s defaults</button></p>
    </section>
  </div>
</template>
