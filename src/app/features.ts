import { chat } from '../chat/index.ts'
import { polls } from '../polls/index.ts'
import { proposals } from '../proposals/index.ts'
import { tokens } from '../tokens/index.ts'
import type { Feature } from '../ui/feature.ts'

/** In the order of their tabs. */
export const features: Feature[] = [polls, tokens, proposals, chat]
