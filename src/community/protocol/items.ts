import { sha256 } from '@noble/hashes/sha2'
import { toHex } from '../../chain/bytes.ts'
import { withoutInvisibles } from '../../chain/joiners.ts'
import { noteProblem, type Note, type Statement } from '../../chat/exports/rules.ts'
import { countCharacters } from '../../ui/format/text.ts'
import type { Board } from './board.ts'

export const noteKinds = ['text', 'edit', 'delete', 'react'] as const
export const actKinds = ['hide', 'unhide', 'pin', 'unpin', 'ban', 'unban'] as const
export const declarationKinds = ['name', 'delegate', 'endorse'] as const

interface Signed {
  account: string
  /** The signer's own word, in milliseconds. */
  date: number
  text: string
  signature: string
}

/** A message or a moderator's act, signed with a chat key. */
export interface Post extends Signed {
  kind: (typeof noteKinds)[number] | (typeof actKinds)[number]
  /** The message, poll or account that it is about, or empty. */
  target: string
  binding: Statement
}

/** Something that an account says with its wallet. An empty text takes it back. */
export interface Declaration extends Signed {
  kind: (typeof declarationKinds)[number]
  /** Where a contract wallet is asked about its signature. */
  chainId: number
}

/** Chat's statement that a key no longer speaks for its account. */
export type Revocation = Statement & { kind: 'revocation' }

export type Item = Post | Declaration | Revocation
export type WithId<T> = T & { id: string }

const maxPostLength = 4000
export const maxNameLength = 32
export const maxStatementLength = 1000

const kindsOn: Record<Board['kind'], readonly Item['kind'][]> = {
  thread: [...noteKinds, 'name', 'revocation'],
  space: [...actKinds, 'name', 'delegate', 'revocation'],
  directory: ['endorse'],
}

export const isPost = <T extends Item>(item: T): item is T & Post => 'binding' in item
export const isAct = <T extends Item>(item: T): item is T & Post => actKinds.some((kind) => kind === item.kind)
export const isNote = <T extends Item>(item: T): item is T & Post => isPost(item) && !isAct(item)

/** A name is the same on every board, so that it can be passed from one to the next. */
export const placeOf = (board: Board, kind: Item['kind']): string => (kind === 'name' ? '' : board.name)

/** Leaves the signatures out, so that signing the same thing again makes nothing new. */
export function itemId(app: string, board: Board, item: Item): string {
  const { kind, account, date } = item
  const rest = isPost(item) ? [item.text, item.target, item.binding.key] : 'key' in item ? [item.key] : [item.text]
  return toHex(sha256(JSON.stringify([app, placeOf(board, kind), kind, account, date, ...rest])))
}

export function byDate(a: WithId<Item>, b: WithId<Item>): number {
  return a.date - b.date || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0)
}

/** A post as chat's rules take it. They need some group, and care not which. */
export function toNote({ id, account, date, kind, text, target }: WithId<Post>): Note {
  const refs = target ? [target] : []
  return { id, sender: account, recipient: '', group: 'board', clock: date, kind: kind as Note['kind'], text, refs }
}

/** Letters and digits that are drawn as a dot or as nothing. */
const deceptive = /[\ua4f8-\ua4fd\ua78f\u0660\u06f0\u1427\u141f\u18df\p{Default_Ignorable_Code_Point}]/u

/** A name has no dot, nor anything like one, so it cannot pass for an ENS name. Nor can it pass for an address. */
function nameProblem(name: string): string | undefined {
  if (countCharacters(name) > maxNameLength) return `A name can have ${maxNameLength} characters.`
  const bare = name.normalize('NFKC').replace(/[\u200c\u200d]/g, '')
  const isPlain = /^[\p{L}\p{Nd}]\p{M}{0,3}(?:[ '’_-]?[\p{L}\p{Nd}]\p{M}{0,3})*$/u.test(bare) && !deceptive.test(bare)
  if (!isPlain || withoutInvisibles(name) !== name) return 'A name has letters, digits, spaces and hyphens, and no dot.'
  return /0[xх]/i.test(bare) ? 'A name must not look like an address.' : undefined
}

function postProblem(post: Post): string | undefined {
  const { kind, text, target } = post
  const targetBytes = kind === 'ban' || kind === 'unban' ? 20 : 32
  if (target ? target.length !== 2 + 2 * targetBytes : kind !== 'text') return 'It does not say what it is about.'
  if (countCharacters(text) > maxPostLength) return `A comment can have ${maxPostLength.toLocaleString()} characters.`
  if (isNote(post)) return noteProblem(toNote({ ...post, id: '' }))
  return text === '' ? undefined : 'A moderator’s act has no text.'
}

/** Why an item is not valid on a board, as a sentence for its writer. Signatures are checked apart from this. */
export function itemProblem(board: Board, item: Item): string | undefined {
  if (!kindsOn[board.kind].includes(item.kind)) return 'This does not belong here.'
  if (item.kind === 'revocation') return item.revoked ? undefined : 'This revokes nothing.'
  if (isPost(item)) return postProblem(item)
  if (item.text === '') return undefined
  if (item.kind === 'name') return nameProblem(item.text)
  if (item.kind === 'endorse') return /^[1-9]\d{0,15}\/0x[0-9a-f]{40}$/.test(item.text) ? undefined : 'Choose a space.'
  if (countCharacters(item.text) <= maxStatementLength) return undefined
  return `A statement can have ${maxStatementLength.toLocaleString()} characters.`
}
