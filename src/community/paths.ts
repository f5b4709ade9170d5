import type { TokenRef } from '../chain/token/known-tokens.ts'

export const sectionLabels = { channels: 'Channels', members: 'Members', manage: 'Manage' }
export type Section = keyof typeof sectionLabels

export function sectionPath(space: TokenRef, section: Section, channel?: string): string {
  return `/space/${space.chainId}/${space.address}/${section}${channel ? `/${encodeURIComponent(channel)}` : ''}`
}

export function directoryPath(chainId: number, governor: string): string {
  return `/directory/${chainId}/${governor}`
}
