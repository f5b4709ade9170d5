import { createRouter, createWebHashHistory } from 'vue-router'
import { features } from './features.ts'

/** Gateways serve files and know no routes, so the route lives in the fragment. It never reaches a server. */
export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    ...features.flatMap(({ routes }) => routes),
    { path: '/network', component: () => import('./network/NetworkPage.vue'), meta: { offline: true } },
    { path: '/settings', component: () => import('./SettingsPage.vue') },
    { path: '/:unknown(.*)', component: () => import('./NotFoundPage.vue') },
  ],
  scrollBehavior: (to, from, saved) => saved ?? (to.path === from.path ? undefined : { top: 0 }),
})
