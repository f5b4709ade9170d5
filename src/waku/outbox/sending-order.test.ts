import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { inSendingOrder } from './sending-order.ts'

const backlogs = fc.uniqueArray(
  fc.record({ due: fc.nat(), notAfter: fc.option(fc.nat(), { nil: undefined, freq: 2 }) }),
  {
    selector: ({ due }) => due,
    maxLength: 60,
  },
)
const hasDeadline = ({ notAfter }) => notAfter !== undefined

test('every message is sent once, and waits only for its own sort and for as many of the other', async () => {
  const property = fc.property(backlogs, (backlog) => {
    const order = inSendingOrder(backlog, ({ due }) => due)
    expect(order).toHaveLength(backlog.length)
    expect(new Set(order)).toEqual(new Set(backlog))
    for (const [place, item] of order.entries()) {
      const isSameSort = (other) => hasDeadline(other) === hasDeadline(item)
      const dueEarlier = backlog.filter((other) => isSameSort(other) && other.due < item.due).length
      expect(order.slice(0, place).filter(isSameSort)).toHaveLength(dueEarlier)
      expect(place).toBeLessThanOrEqual(2 * dueEarlier + (hasDeadline(item) ? 0 : 1))
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})
