/**
 * The order in which a backlog is sent. Messages that have a deadline take turns with those that have none, so that a
 * ballot does not miss its poll behind a backlog of chat, and neither sort starves the other. Within a sort it is first
 * due, first served: new messages must not starve one that needs another try, nor the other way round.
 */
export function inSendingOrder<T extends { notAfter?: number }>(items: T[], dueAt: (item: T) => number): T[] {
  const byDueTime = items.toSorted((a, b) => dueAt(a) - dueAt(b))
  const withDeadline = byDueTime.filter(({ notAfter }) => notAfter !== undefined)
  const without = byDueTime.filter(({ notAfter }) => notAfter === undefined)
  const turns = Math.max(withDeadline.length, without.length)
  return Array.from({ length: turns }, (_, turn) => [withDeadline[turn], without[turn]])
    .flat()
    .filter((item) => item !== undefined)
}
