import { createRouter, createWebHashHistory } from 'vue-router'
import { features } from './features.ts'

/** Gateways serve files and know no routes, so the route lives in the fragment. It never reaches a server. */
export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    ...features.flatMap(({ routes }) => routes),
    { path: '/network', component: () => import('./network/NetworkPage.vue'), meta: { offline: true } },
    { path: '/settings', component: () => import('./settings/SettingsPage.vue') },
    { path: '/:unknown(.*)', component: () => import('./shell/NotFoundPage.vue') },
  ],
})

// The router's own `scrollBehavior` would write every path to sessionStorage, private links and contacts included.
router.afterEach((to, from) => {
  const wentBack = Boolean(history.state?.forward)
  if (to.path !== from.path && !wentBack) scrollTo(0, 0)
})

// The router listens only once its first page has loaded, and would overwrite a link that was opened meanwhile.
let openedMeanwhile: string | undefined
function noteLink(): void {
  openedMeanwhile = location.hash.slice(1) || '/'
}
addEventListener('popstate', noteLink)
const stopNoting = router.afterEach(() => {
  stopNoting()
  removeEventListener('popstate', noteLink)
  if (openedMeanwhile !== undefined) queueMicrotask(() => void router.replace(openedMeanwhile!))
})
