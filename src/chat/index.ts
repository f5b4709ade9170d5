import { defineAsyncComponent } from 'vue'
import type { Feature } from '../ui/feature.ts'

const page = (): Promise<unknown> => import('./pages/ChatPage.vue')

export const chat: Feature = {
  routes: [
    { path: '/chat', component: page, meta: { keep: 'chat' } },
    { path: '/chat/:address', component: page, props: true, meta: { keep: 'chat' } },
  ],
  tab: {
    label: 'Chat',
    icon: 'chat',
    to: '/chat',
    covers: /^\/chat/,
    badge: defineAsyncComponent(() => import('./components/UnreadBadge.vue')),
  },
  settings: defineAsyncComponent(() => import('./components/ChatSettings.vue')),
  restored: async () => (await import('./store.ts')).useChat().reopen(),
}
