import type { Poll } from '../../polls/protocol/poll.ts'
import type { Place } from '../settings.ts'

/** Which of a space's polls are kept. Any holder can announce polls for free, so there are limits. */

export const keepAfterCloseMs = 30 * 86_400_000
export const mostPolls = { ofAuthor: 50, ofSpace: 500 }

export function isOfSpace({ chainId, token }: Poll, spaces: Place[]): boolean {
  return spaces.some((space) => space.chainId === chainId && space.address === token)
}

export function isWanted(poll: Poll, spaces: Place[], now: number): boolean {
  return isOfSpace(poll, spaces) && now < poll.endTime + keepAfterCloseMs
}

/** A poll that is kept is never put out for a newer one. */
export function hasRoom(poll: Poll, kept: Poll[]): boolean {
  const ofSpace = kept.filter(({ chainId, token }) => chainId === poll.chainId && token === poll.token)
  const ofAuthor = ofSpace.filter(({ owner }) => owner === poll.owner)
  return ofSpace.length < mostPolls.ofSpace && ofAuthor.length < mostPolls.ofAuthor
}
