import { defineAsyncComponent } from 'vue'

export { defaultGovernorForm, readGovernorForm } from './governor-form.ts'
export type { GovernorErrors, GovernorForm, GovernorSettings } from './governor-form.ts'

/** The rules of a new voting contract. `v-model` is a `GovernorForm`. Props: `errors`, from `readGovernorForm`. */
export const GovernorFields = defineAsyncComponent(() => import('./components/GovernorFields.vue'))
