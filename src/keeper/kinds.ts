import type { Kind } from './kind.ts'
import { proposalKind } from './proposals/kind.ts'

export const kinds: Kind[] = [proposalKind]
