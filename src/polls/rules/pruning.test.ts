import { expect, test } from 'vitest'
import { day, end, link } from '../testing/club.ts'
import { isPrunable, surplusAnnouncements } from './pruning.ts'

const { poll } = link

test.each([
  [{ opened: end, tookPart: false }, 91, true],
  [{ opened: end, tookPart: false }, 89, false],
  [{ opened: end + 10 * day, tookPart: false }, 91, false],
  [{ opened: end, tookPart: true }, 9000, false],
  [undefined, 9000, false],
])('a poll used as %o is pruned %i days after its close: %s', (use, days, pruned) => {
  expect(isPrunable(poll, use, end + days * day)).toBe(pruned)
})

test('forged and idle announcements go, and a flood pushes out none that is followed or backed', () => {
  const now = end + 100 * day
  const held = (id, more = {}, terms = {}) => ({
    id,
    poll: { ...poll, endTime: now + day, ...terms },
    lastStored: now - day,
    followed: false,
    genuine: true,
    ...more,
  })
  const kept = [
    held('followed', { followed: true }, { endTime: end }),
    held('backed', { backed: true }, { token: '0x1' }),
  ]
  const dropped = [
    held('forged', { genuine: false }),
    held('closed', {}, { endTime: end }),
    held('abandoned', { lastStored: end }),
  ]
  expect(surplusAnnouncements([...kept, ...dropped], now).sort()).toEqual(['abandoned', 'closed', 'forged'])

  for (const [size, description, most] of [
    [12_000, '', 10_000],
    [2000, 'x'.repeat(10_000), 1000],
  ]) {
    const flood = Array.from({ length: size }, (_, index) =>
      held(`junk ${index}`, { lastStored: now }, { description }),
    )
    const surplus = surplusAnnouncements([...flood, ...kept], now)
    expect(size + kept.length - surplus.length).toBeLessThanOrEqual(most)
    expect(surplus.filter((id) => !id.startsWith('junk'))).toEqual([])
  }
})
