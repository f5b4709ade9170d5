import { chat } from '../chat/index.ts'
import { community } from '../community/index.ts'
import { polls } from '../polls/index.ts'
import { proposals } from '../proposals/index.ts'
import { tokens } from '../tokens/index.ts'
import type { Feature } from '../ui/feature.ts'
import { places } from '../ui/places.ts'

/** In the order of their tabs. */
export const features: Feature[] = [polls, tokens, proposals, chat, community]

for (const feature of features) Object.assign(places, feature.places)
