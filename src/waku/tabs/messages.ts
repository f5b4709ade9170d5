import type { Envelope, LightNode, PeerStatus } from '../types.ts'

/**
 * What tabs say to each other. The host is the tab that runs the light node, and the others are its guests. All meet
 * in one channel, the lobby. Each guest also has a channel of its own, so that Store pages are not copied to every tab.
 */

export type SharedMethod = Exclude<keyof LightNode, 'setPeers' | 'stop'>

/** A tab's way to the light node, whichever tab runs it. */
export type CallNode = (method: SharedMethod, args: unknown[]) => Promise<unknown>

export type LobbyMessage =
  /** A guest repeats this for as long as it is open. */
  | { type: 'hello'; guest: string }
  /** A host has started or stopped, so guests should say hello now. */
  | { type: 'host-changed' }

/** A session lasts for as long as one host knows one guest. Whatever names another session is out of date. */
export type GuestMessage = { session: string; id: number; method: SharedMethod; args: unknown[] }

export type HostMessage = { session: string } & (
  | { type: 'welcome'; peers: PeerStatus[] }
  | { type: 'peers'; peers: PeerStatus[] }
  | { type: 'message'; envelope: Envelope }
  | { type: 'answer'; id: number; value?: unknown; error?: string }
)

export const guestChannelName = (lobby: string, guest: string): string => `${lobby}/${guest}`

/** `crypto.randomUUID` is missing on plain HTTP. */
export const randomId = (): string => Math.random().toString(36).slice(2)
