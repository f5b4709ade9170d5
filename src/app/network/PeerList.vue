<script setup lang="ts">
import { shallowRef } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import FormField from '../../ui/components/FormField.vue'
import { explainPeer } from '../../waku/wording.ts'
import { useWaku } from '../../waku/store.ts'
import { useNetworkPage } from './store.ts'
import { hostOf, servicesOf } from './wording.ts'

const [waku, page] = [useWaku(), useNetworkPage()]
const typed = shallowRef('')
const states = { connecting: ['Connecting', ''], connected: ['Connected', 'good'], down: ['Not connected', 'bad'] }

const add = useAction(async () => {
  await page.addPeer(typed.value)
  typed.value = ''
})
</script>

<template>
  <section class="card stack">
    <h2>Waku nodes</h2>
    <p v-if="waku.peers.length === 0" class="muted">
      {{ waku.health.level === 'connecting' ? 'Looking for nodes.' : 'No node is known. Add one.' }}
    </p>
    <ul v-else class="list">
      <li
        v-for="peer in waku.peers"
        :key="peer.address"
        class="stack tight"
        data-testid="peer"
        :data-state="peer.state"
      >
        <div class="row spread">
          <div class="row">
            <strong>{{ hostOf(peer.address) }}</strong>
            <span class="badge" :class="states[peer.state][1]">{{ states[peer.state][0] }}</span>
            <span v-if="!peer.chosen" class="badge">Discovered</span>
          </div>
          <div class="row">
            <button
              v-if="peer.state === 'down'"
              class="button small"
              :aria-label="`Dial ${hostOf(peer.address)}`"
              @click="waku.dial(peer.address)"
            >
              Dial
            </button>
            <button
              v-if="peer.chosen"
              class="button small danger"
              :aria-label="`Drop ${hostOf(peer.address)}`"
              @click="page.dropPeer(peer.address)"
            >
              Drop
            </button>
          </div>
        </div>
        <p class="mono small muted">{{ peer.address }}</p>
        <p v-if="peer.problem" class="small">{{ explainPeer(peer) }}</p>
        <dl v-if="peer.clusterId !== undefined" class="facts">
          <template v-if="peer.state === 'connected'">
            <dt>Protocols</dt>
            <dd>{{ servicesOf(peer) }}</dd>
            <dt>Latency</dt>
            <dd class="number">{{ peer.latency?.toLocaleString() }} ms</dd>
          </template>
          <dt>Cluster</dt>
          <dd>{{ peer.clusterId }}</dd>
          <dt>Shards</dt>
          <dd>{{ peer.shards?.toSorted((a, b) => a - b).join(', ') || 'Not stated' }}</dd>
        </dl>
      </li>
    </ul>
    <form novalidate @submit.prevent="add.run()">
      <FormField v-slot="field" label="Node address" hint="A WebSocket multiaddr with its peer id." :error="add.error">
        <div class="row nowrap">
          <input
            v-model="typed"
            v-bind="field"
            placeholder="/dns4/waku.example/tcp/443/wss/p2p/16Uiu2…"
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
          />
          <button class="button">Add node</button>
        </div>
      </FormField>
    </form>
  </section>
</template>
