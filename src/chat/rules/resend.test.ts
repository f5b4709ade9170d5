import { toBeHex } from 'ethers'
import { expect, test } from 'vitest'
import { ChatState } from './chat-state.ts'
import { noteEvent } from './events.ts'
import { maxReminders, decisionsToRepeat, isOverdue } from './resend.ts'
import { bareDevice } from '../testing/people.ts'

test('decisions are repeated together, ever less often, blocks first, and only if there is another device', async () => {
  const device = await bareDevice()
  const { account, key, secret, binding } = device
  const chatState = new ChatState(account)
  chatState.add({ type: 'secret', id: key, key, secret })
  chatState.keyring.add(binding)
  const dispatch = (notes, time) =>
    chatState.add({
      type: 'dispatch',
      id: `${time}`,
      dispatch: { notes: notes.map(({ id }) => id), keys: [], letters: [], time },
    })
  const notes = Array.from({ length: maxReminders + 5 }, (_, clock) =>
    device.note(toBeHex(clock, 20), '', { kind: clock === 0 ? 'block' : 'accept', clock }),
  )
  for (const note of notes) chatState.add(noteEvent(note))
  dispatch(notes, 0)
  expect(decisionsToRepeat(chatState, 1000, 8)).toEqual([])

  chatState.keyring.add((await bareDevice(device)).binding)
  const times = []
  for (let now = 1; now <= 20; now++) {
    const due = decisionsToRepeat(chatState, now, 8)
    if (due.length === 0) continue
    expect([due.length, due[0].kind]).toEqual([maxReminders, 'block'])
    dispatch(due, now)
    times.push(now)
  }
  expect(times).toEqual([2, 6, 12, 18])
})

test('a dispatch that was dated by a clock that had jumped ahead neither stops the repeats nor hurries them', () => {
  const context = { now: 1_000_000, retention: 86_400_000, underWay: () => false }
  const at = (...times) => times.map((time) => ({ notes: [], keys: [], letters: [], time }))
  expect(isOverdue(at(9_000_000), context)).toBe(true)
  expect(isOverdue(at(9_000_000, 999_000), context)).toBe(false)
})
