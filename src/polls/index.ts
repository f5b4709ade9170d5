import { defineAsyncComponent } from 'vue'
import type { Feature } from '../ui/feature.ts'
// Most visits begin at a poll's link, so its page comes with the entry and not a round trip later.
import PollPage from './pages/PollPage.vue'

export { attachmentDeleters } from './attachments.ts'

export const polls: Feature = {
  routes: [
    { path: '/', component: () => import('./pages/HomePage.vue') },
    { path: '/new-poll', component: () => import('./pages/CreatePollPage.vue') },
    { path: '/poll/:code(.*)', component: PollPage, props: true },
    { path: '/recount', component: () => import('./pages/RecountPage.vue'), meta: { offline: true } },
  ],
  tab: { label: 'Polls', icon: 'poll', to: '/', covers: /^\/($|poll\/|new-poll|recount)/ },
  settings: defineAsyncComponent(() => import('./components/StorageSection.vue')),
  start: async () => (await import('./store.ts')).usePolls().start(),
  restored: async () => (await import('./store.ts')).usePolls().start(),
}

/** The polls of one token. Props: `token`, as `{ chainId, address }`. */
export const PollList = defineAsyncComponent(() => import('./components/PollList.vue'))

/** A card for a poll's link, drawn from the link alone. Props: `code`, the part after `#/poll/`. */
export const PollLinkCard = defineAsyncComponent(() => import('./components/PollLinkCard.vue'))

/** Loads the search for polls that wait for an account's vote. */
export const loadAwaitedPolls = (): Promise<typeof import('./awaited.ts')> => import('./awaited.ts')
