/** Milliseconds since 1970. Rules take one, so that their tests need not wait. */
export type Clock = () => number

/** Returns a function that spends one request, and says whether `limit` allowed it in the current period. */
export function createRateLimit(periodMs: number, now: Clock): (limit: number | undefined) => boolean {
  let start = -Infinity
  let spent = 0
  return (limit) => {
    if (limit === undefined) return true
    if (now() - start >= periodMs) {
      start = now()
      spent = 0
    }
    return ++spent <= limit
  }
}
