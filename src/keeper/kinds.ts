import { boardKind } from './boards/kind.ts'
import type { Kind } from './kind.ts'
import { pollKind } from './polls/kind.ts'
import { proposalKind } from './proposals/kind.ts'

export const kinds: Kind[] = [pollKind, proposalKind, boardKind]
