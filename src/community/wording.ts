import { shortAddress } from '../chain/address.ts'
import type { Unlisting } from './rules/moderation.ts'
import type { Profile } from './rules/profile.ts'
import type { Concealment } from './rules/thread.ts'

/** Each completes "The admins have their role from …". */
export const basisWords: Record<Profile['basis'], string> = {
  none: 'nobody',
  creator: 'the token’s creator',
  governor: 'a vote of the holders',
  owner: 'the owner of the token’s contract',
  sponsor: 'this site, not from the token’s makers',
}

export function reasonWords(reason: Concealment | Unlisting): string {
  if (reason.why === 'stranger') return 'Its writer does not hold the token.'
  if (reason.why === 'rule') return 'Its author does not meet this space’s rule for listing polls.'
  if (reason.why === 'unread') return 'Its author’s voting power has not been read yet.'
  return `${reason.why === 'hidden' ? 'Hidden' : 'Its author was banned'} by ${shortAddress(reason.by)}.`
}
