import type { TokenRef } from '../chain/token/known-tokens.ts'
import { spaceKey } from './protocol/board.ts'

export type Section = 'channels' | 'members' | 'manage'

export function sectionPath(space: TokenRef, section: Section, channel?: string): string {
  return `/space/${spaceKey(space)}/${section}${channel ? `/${encodeURIComponent(channel)}` : ''}`
}

export function directoryPath(chainId: number, governor: string): string {
  return `/directory/${chainId}/${governor}`
}
