import { hkdf } from '@noble/hashes/hkdf'
import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex } from '@noble/hashes/utils'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { unwrapPayloads, wrapPayload, type PollLink } from '../../polls/exports/rules.ts'

/** One topic's worth of signed items: a thread, a space's own records, or a directory's endorsements. */
export interface Board {
  kind: 'thread' | 'space' | 'directory'
  /** What is signed for one board is worthless on another. */
  name: string
  /** The token whose holders may write. Without one, anybody may. */
  space?: TokenRef
  /** A private poll's key. */
  key?: Uint8Array
}

export const spaceKey = ({ chainId, address }: TokenRef): string => `${chainId}/${address}`

/** Drops a token's other fields, which a board must not carry around. */
const refOf = ({ chainId, address }: TokenRef): TokenRef => ({ chainId, address })

export function spaceBoard(space: TokenRef): Board {
  return { kind: 'space', name: `space/${spaceKey(space)}`, space: refOf(space) }
}

export function channelBoard(space: TokenRef, channel: string): Board {
  return { kind: 'thread', name: `channel/${spaceKey(space)}/${channel}`, space: refOf(space) }
}

export function pollBoard({ id, poll: { chainId, token }, key }: PollLink): Board {
  return { kind: 'thread', name: `poll/${id}`, space: token ? { chainId, address: token } : undefined, key }
}

export function proposalBoard(space: TokenRef, { governor, id }: { governor: string; id: string }): Board {
  return { kind: 'thread', name: `proposal/${space.chainId}/${governor}/${id}`, space: refOf(space) }
}

/** `space` is the governor's token. */
export function directoryBoard(space: TokenRef, governor: string): Board {
  return { kind: 'directory', name: `directory/${space.chainId}/${governor}`, space: refOf(space) }
}

/** Names a board's topic and its file. A private one's cannot be linked to its poll without the key. */
export function boardId({ name, key }: Board): string {
  if (key) return `private-board-${bytesToHex(hkdf(sha256, key, name, 'hustings board name', 32))}`
  return `board-${bytesToHex(sha256(name))}`
}

/** It lies on the shard that polls use. */
export const boardTopic = (app: string, board: Board): string => `/${app}/waku-polling/${boardId(board)}/proto`

export const boardFileName = (board: Board): string => `${boardId(board)}.bin`

export function wrapForBoard({ name, key }: Board, bytes: Uint8Array): ReturnType<typeof wrapPayload> {
  return wrapPayload({ id: name, key }, bytes)
}

/** What does not decrypt comes back empty. */
export function unwrapFromBoard({ name, key }: Board, payloads: Uint8Array[]): Promise<Uint8Array[]> {
  return unwrapPayloads({ id: name, key }, payloads)
}
