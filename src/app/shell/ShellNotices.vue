<script setup lang="ts">
import { computed, defineAsyncComponent, onScopeDispose, shallowRef } from 'vue'
import { useRoute } from 'vue-router'
import { useWallet } from '../../chain/wallet/store.ts'
import { diskProblem } from '../../storage/instances.ts'
import { onPathGateway, subdomainAddress } from '../../storage/gateway.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatSpan } from '../../ui/format/time.ts'
import { useWaku } from '../../waku/store.ts'
import { features } from '../features.ts'
import { isSafariNoticeDue } from './safari-storage.ts'

const SafariNotice = defineAsyncComponent(() => import('./SafariNotice.vue'))

const route = useRoute()
const wallet = useWallet()
const waku = useWaku()
const banners = features.flatMap(({ banner }) => banner ?? [])
const isInsecure = !isSecureContext
const shared = onPathGateway(location.pathname)
const warnOfErasure = shallowRef(!shared && isSafariNoticeDue())
const subdomain = computed(() => subdomainAddress(`${location.origin}${location.pathname}#${route.fullPath}`))

function warnIfUnsaved(event: BeforeUnloadEvent): void {
  if (diskProblem.value && waku.pending > 0) event.preventDefault()
}
addEventListener('beforeunload', warnIfUnsaved)
onScopeDispose(() => removeEventListener('beforeunload', warnIfUnsaved))
</script>

<template>
  <NoticeBox v-if="isInsecure" tone="bad" data-testid="insecure">
    This page came over plain HTTP, where browsers switch off the encryption that Hustings needs. Nothing can be sent or
    received here. Open it with https:// instead.
  </NoticeBox>
  <NoticeBox v-else-if="waku.health.level === 'offline' && !route.meta.offline" tone="warn">
    {{ waku.health.sentence }} <RouterLink to="/network">Check the network</RouterLink>
  </NoticeBox>
  <NoticeBox v-if="Math.abs(waku.clockOffset) > 15_000" tone="warn" data-testid="clock">
    This device’s clock is wrong: it is {{ formatSpan(waku.clockOffset) }}
    {{ waku.clockOffset > 0 ? 'behind' : 'ahead' }}. Hustings goes by the network’s time instead.
  </NoticeBox>
  <NoticeBox v-if="diskProblem" tone="warn" data-testid="disk">
    {{ diskProblem === 'full' ? 'This browser’s storage is full.' : 'This browser does not let Hustings store data.' }}
    You can still vote, but keep this tab open until your vote says “Stored”. Nothing new is kept after you close it.
  </NoticeBox>
  <NoticeBox v-if="shared" data-testid="gateway">
    This gateway shares its storage among all the sites that it serves, so chat keys and private polls are not saved
    here, and are gone when you reload.
    <a v-if="subdomain" :href="subdomain">Open Hustings on an address of its own</a>
  </NoticeBox>
  <!-- A visitor who has not connected a wallet has little to lose. -->
  <SafariNotice v-if="warnOfErasure && wallet.account && !diskProblem" @dismiss="warnOfErasure = false" />
  <component :is="banner" v-for="(banner, index) in banners" :key="index" />
  <div v-if="wallet.waiting && !wallet.choosing" class="waiting card row nowrap" role="status">
    <span class="spinner" />
    <span class="grow">{{ wallet.waiting }}</span>
    <button class="button small" @click="wallet.stopWaiting()">Stop waiting</button>
  </div>
</template>

<style scoped>
.waiting {
  position: fixed;
  inset: auto var(--space-3) 76px;
  z-index: 6;
  max-width: 30rem;
  margin-inline: auto;
  padding: var(--space-3) var(--space-4);
  box-shadow: var(--shadow);
}
</style>
