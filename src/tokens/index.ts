import type { Feature } from '../ui/feature.ts'

export const tokens: Feature = {
  routes: [
    { path: '/spaces', component: () => import('./pages/SpacesPage.vue') },
    { path: '/new-token', component: () => import('./pages/CreateTokenPage.vue') },
    { path: '/space/:chainId/:address', component: () => import('./pages/SpacePage.vue'), props: true },
    { path: '/space/:chainId/:address/distribute', component: () => import('./pages/DistributePage.vue'), props: true },
  ],
  tab: {
    label: 'Spaces',
    icon: 'space',
    to: '/spaces',
    covers: /^\/(spaces?($|\/)|new-token|(new-)?proposal\/|move-space\/|directory\/)/,
  },
}
