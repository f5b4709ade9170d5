import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { useWallet } from '../chain/wallet/store.ts'
import '../ui/styles/variables.css'
import '../ui/styles/base.css'
import '../ui/styles/controls.css'
import { useWaku } from '../waku/store.ts'
import { sleep } from '../async/loop.ts'
import AppShell from './shell/AppShell.vue'
import { features } from './features.ts'
import { keepForOffline } from './offline/register.ts'
import { router } from './router.ts'
import { useSettings } from './settings/settings.ts'
import StartFailure from './shell/StartFailure.vue'
import { applyTheme } from './settings/theme.ts'

async function start(): Promise<void> {
  const pinia = createPinia()
  const app = createApp(AppShell).use(pinia).use(router)
  const settings = useSettings(pinia)
  // The first use of `Intl` loads the locale's data. That gets a task of its own, while the settings are on their way.
  setTimeout(() => new Intl.NumberFormat())
  const config = await settings.load()

  const shown = Promise.withResolvers<void>()
  useWaku(pinia).start(config.appName, settings.network, shown.promise)
  useWallet(pinia).start()
  await router.isReady()
  app.mount('#app')
  // What follows gets a task of its own, apart from the first render.
  await sleep(0)
  shown.resolve()
  for (const feature of features) feature.start?.().catch(console.error)
  keepForOffline()
}

applyTheme()
start().catch((error: Error) => createApp(StartFailure, { message: error.message }).mount('#app'))
