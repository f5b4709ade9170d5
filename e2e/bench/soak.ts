import { fullPlan } from './soak/plan.ts'
import { soak } from './soak/run.ts'

export const run = () => soak(fullPlan)
