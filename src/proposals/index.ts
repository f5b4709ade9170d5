import { defineAsyncComponent, h } from 'vue'
import type { Feature } from '../ui/feature.ts'
import { useFollowedProposals } from './followed-store.ts'

export { defaultGovernorForm, readGovernorForm } from './rules/governor-form.ts'
export type { GovernorSettings } from './rules/governor-form.ts'

const BallotBanner = defineAsyncComponent(() => import('./components/BallotBanner.vue'))

export const proposals: Feature = {
  routes: [
    { path: '/proposal/:chainId/:governor/:id', component: () => import('./pages/ProposalPage.vue'), props: true },
    { path: '/new-proposal/:chainId/:governor', component: () => import('./pages/NewProposalPage.vue'), props: true },
    {
      path: '/move-space/:chainId/:governor',
      component: () => import('./pages/NewProposalPage.vue'),
      props: ({ params }) => ({ ...params, move: true }),
    },
  ],
  banner: () => (useFollowedProposals().ownOpenBallots.length > 0 ? h(BallotBanner) : null),
  async start() {
    const saved = useFollowedProposals()
    await saved.load()
    if (saved.followed.size > 0) await (await import('./store.ts')).useProposals().start()
  },
}

/** The rules of a new voting contract. `v-model` is a `GovernorForm`. Props: `errors`, from `readGovernorForm`. */
export const GovernorFields = defineAsyncComponent(() => import('./components/GovernorFields.vue'))

/** A token's proposals and treasury. Props: `token`, a `Token`. */
export const SpaceProposals = defineAsyncComponent(() => import('./components/SpaceProposals.vue'))

/** Loads the search for proposals that wait for an account's vote. */
export const loadAwaitedProposals = (): Promise<typeof import('./awaited.ts')> => import('./awaited.ts')
