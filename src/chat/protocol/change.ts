import { countCharacters } from '../../ui/format/text.ts'
import { isSignedBy, signWithChatKey } from '../keys/chat-key-signature.ts'
import type { Statement } from '../keys/key-statement.ts'
import { maxLifetimeSeconds, maxRefs } from './note.ts'

/** In the order of their numbers on the wire. */
export const actions = ['create', 'invite', 'join', 'leave', 'remove', 'promote', 'demote', 'rename', 'timer'] as const
export type Action = (typeof actions)[number]

/** Members and open invitations together. */
export const maxGroupSize = 100
const maxNameLength = 60

export interface ChangeBody {
  /** Absent in the change that creates a group, whose id becomes the group's. */
  group?: string
  author: string
  clock: number
  action: Action
  name: string
  /** The accounts that it is about. */
  subjects: string[]
  /** The latest changes that its author knew. */
  parents: string[]
  /** In a timer change, the seconds after which later messages disappear. */
  lifetime?: number
}

/** A change to a group's roster, with all that is needed to check who made it. */
export interface RosterChange extends ChangeBody {
  id: string
  binding: Statement
  signature: string
}

const subjectCounts: Record<Action, [least: number, most: number]> = {
  create: [0, maxGroupSize - 1],
  invite: [1, maxGroupSize - 1],
  join: [0, 0],
  leave: [0, 0],
  remove: [1, 1],
  promote: [1, 1],
  demote: [1, 1],
  rename: [0, 0],
  timer: [0, 0],
}

export const groupOf = ({ group, id }: RosterChange): string => group ?? id

/** Why a change is not valid, as a sentence for its author. */
export function changeProblem({
  group,
  action,
  name,
  subjects,
  parents,
  lifetime = 0,
}: ChangeBody): string | undefined {
  const [least, most] = subjectCounts[action]
  const isPlaced = action === 'create' ? !group && parents.length === 0 : !!group && parents.length > 0
  if (!isPlaced || parents.length > maxRefs) return 'The change has no place in a group’s history.'
  if (lifetime > maxLifetimeSeconds) return 'Messages can be kept for at most a year, or for good.'
  if (subjects.length > most) return `A group can have ${maxGroupSize} people.`
  if (subjects.length < least) return 'Name someone first.'
  if (action !== 'create' && action !== 'rename') return name === '' ? undefined : 'This kind of change has no name.'
  if (name.trim() === '') return 'Give the group a name.'
  return countCharacters(name) > maxNameLength ? `A group’s name can have ${maxNameLength} characters.` : undefined
}

export function signChange(app: string, id: string, chatSecret: string): string {
  return signWithChatKey(['change', app, id], chatSecret)
}

/** The wallet's signature on the binding is checked apart from this. */
export function isSignedByAuthor(app: string, { id, author, binding, signature }: RosterChange): boolean {
  return binding.account === author && !binding.revoked && isSignedBy(binding.key, ['change', app, id], signature)
}
