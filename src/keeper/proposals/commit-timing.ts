/** When to commit a proposal's ballots. Each transaction has a fixed cost, so ballots are gathered into rounds. */

/** In this last stretch every ballot is committed as it comes. */
export const finalStretchMs = 180_000

export interface Moment {
  leftMs: number
  /** How long before the deadline the first round comes. */
  windowMs: number
  /** What was left when the last round ended. */
  lastRoundLeftMs?: number
}

/** A round is due when the window opens, and then each time that the time left has halved. */
export function isRoundDue({ leftMs, windowMs, lastRoundLeftMs }: Moment): boolean {
  if (leftMs <= finalStretchMs) return true
  // More time than at the last round means that the deadline was extended, so that others can answer a late vote.
  if (lastRoundLeftMs !== undefined) return leftMs <= lastRoundLeftMs / 2 || leftMs > lastRoundLeftMs + finalStretchMs
  return leftMs <= windowMs
}
