<script setup lang="ts">
import { defineAsyncComponent, nextTick, onMounted, shallowRef, useTemplateRef, watch } from 'vue'
import { useRoute } from 'vue-router'
import { setGatewayPrompt } from '../../chain/ens/gateway-consent.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { getItem, setItem } from '../../storage/local-storage.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import { features } from '../features.ts'
import NetworkIndicator from './NetworkIndicator.vue'
import ShellNotices from './ShellNotices.vue'
import WalletButton from './WalletButton.vue'

const AwaitedVotes = defineAsyncComponent(() => import('./AwaitedVotes.vue'))

const route = useRoute()
const wallet = useWallet()
const remindersKey = 'hustings.reminders.v1'
const reminding = shallowRef(getItem(remindersKey) === 'on')
watch(reminding, (on) => setItem(remindersKey, on ? 'on' : undefined))
const main = useTemplateRef('main')
const tabs = [
  ...features.flatMap(({ tab }) => tab ?? []),
  { label: 'Settings', icon: 'settings', to: '/settings', covers: /^\/(settings|network)/, badge: undefined } as const,
]
const version = __VERSION__
/** A badge loads its feature's store, which must not compete with the first screen. */
const showsBadges = shallowRef(false)
onMounted(() => setTimeout(() => (showsBadges.value = true)))

setGatewayPrompt(async (question) => {
  const [{ showDialog }, dialog] = await Promise.all([import('../../ui/show-dialog.ts'), import('./GatewayDialog.vue')])
  return (await showDialog<boolean>(dialog.default, question)) === true
})

// A new page starts at its top for the keyboard too, unless it has placed the focus itself.
watch(
  () => route.path,
  async () => {
    await nextTick()
    if (!document.activeElement?.closest('main, dialog')) main.value?.focus({ preventScroll: true })
  },
)
</script>

<template>
  <header>
    <div class="bar">
      <button class="skip button" @click="main?.focus()">Skip to content</button>
      <RouterLink to="/" class="brand"><img :src="'./icon.svg'" width="28" height="28" alt="" />Hustings</RouterLink>
      <nav aria-label="Main">
        <RouterLink
          v-for="tab in tabs"
          :key="tab.to"
          :to="tab.to"
          :aria-current="tab.covers.test(route.path) ? 'page' : undefined"
        >
          <AppIcon :name="tab.icon" :size="20" />
          <span>{{ tab.label }} <component :is="tab.badge" v-if="showsBadges && tab.badge" /></span>
        </RouterLink>
      </nav>
      <NetworkIndicator />
      <WalletButton />
    </div>
  </header>
  <main ref="main" class="stack" tabindex="-1">
    <ShellNotices />
    <AwaitedVotes
      v-if="wallet.account && (route.path === '/' || reminding)"
      v-model:reminding="reminding"
      :account="wallet.account"
      :shown="route.path === '/'"
    />
    <RouterView v-slot="{ Component }"><component :is="Component" :key="route.meta.keep ?? route.path" /></RouterView>
  </main>
  <footer class="small muted">
    <RouterLink to="/recount">Recount a result</RouterLink>
    <RouterLink to="/network">Network</RouterLink>
    <span>Hustings {{ version }}</span>
  </footer>
</template>

<style scoped>
header {
  border-bottom: 1px solid var(--border);
  background: var(--surface);
}
.bar,
main,
footer {
  max-width: 72rem;
  margin-inline: auto;
  padding-inline: var(--space-4);
}
.bar {
  display: flex;
  align-items: center;
  gap: var(--space-1);
  height: 64px;
}
main {
  min-height: calc(100dvh - 140px);
  padding-block: var(--space-5);
}
footer {
  display: flex;
  flex-wrap: wrap;
  justify-content: center;
  gap: var(--space-2) var(--space-5);
  padding-block: var(--space-5);
}
footer a {
  color: inherit;
}
.skip {
  position: absolute;
  top: -100px;
  z-index: 5;
}
.skip:focus {
  top: 10px;
}
.brand {
  display: flex;
  flex: none;
  align-items: center;
  gap: var(--space-2);
  color: inherit;
  font-size: 1.125rem;
  font-weight: 700;
  letter-spacing: -0.02em;
  text-decoration: none;
}
nav {
  display: flex;
  flex: 1;
  gap: var(--space-1);
  margin-inline-start: var(--space-5);
}
nav a {
  display: flex;
  align-items: center;
  gap: 6px;
  padding: var(--space-2) var(--space-3);
  border-radius: 20px;
  color: var(--muted);
  font-weight: 600;
  text-decoration: none;
  white-space: nowrap;
}
nav a:hover {
  color: var(--text);
}
nav a[aria-current] {
  color: var(--accent);
}

@media (max-width: 859px) {
  .brand {
    margin-inline-end: auto;
  }
  nav {
    position: fixed;
    inset: auto 0 0;
    z-index: 4;
    margin: 0;
    padding-bottom: env(safe-area-inset-bottom);
    border-top: 1px solid var(--border);
    background: var(--surface);
  }
  nav a {
    flex: 1;
    flex-direction: column;
    gap: 0;
    padding: 6px 0;
    font-size: 0.8125rem;
  }
  footer {
    padding-bottom: 84px;
  }
  :global(html) {
    scroll-padding-bottom: 72px;
  }
}
</style>
