import { defineAsyncComponent } from 'vue'
import { attachmentDeleters } from '../polls/index.ts'
import type { Feature } from '../ui/feature.ts'

attachmentDeleters.push(async (disk, link) => (await import('./sync/saved-threads.ts')).deletePollThread(disk, link))

export const community: Feature = {
  routes: [
    {
      path: '/space/:chainId/:address/:section(channels|members|manage)/:channel?',
      component: () => import('./pages/CommunityPage.vue'),
      props: true,
    },
    { path: '/directory/:chainId/:governor', component: () => import('./pages/DirectoryPage.vue'), props: true },
  ],
  places: {
    discussion: defineAsyncComponent(() => import('./components/DiscussionSection.vue')),
    spaceProfile: defineAsyncComponent(() => import('./components/SpaceProfile.vue')),
    spaceSummary: defineAsyncComponent(() => import('./components/SpaceSummary.vue')),
    directory: defineAsyncComponent(() => import('./components/SiteDirectories.vue')),
    pollScreen: defineAsyncComponent(() => import('./components/PollScreen.vue')),
  },
}
