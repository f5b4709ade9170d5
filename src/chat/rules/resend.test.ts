import { toBeHex } from 'ethers'
import { expect, test } from 'vitest'
import { Book, noteFact } from '../sync/chat-state.ts'
import { maxReminders, reminders } from './resend.ts'
import { bareDevice } from '../testing/people.ts'

test('decisions are repeated together, ever less often, blocks first, and only if there is another device', async () => {
  const device = await bareDevice()
  const { account, key, secret, binding } = device
  const book = new Book(account)
  book.add({ type: 'secret', id: key, key, secret })
  book.keyring.add(binding)
  const dispatch = (notes, time) =>
    book.add({
      type: 'dispatch',
      id: `${time}`,
      dispatch: { notes: notes.map(({ id }) => id), keys: [], letters: [], time },
    })
  const notes = Array.from({ length: maxReminders + 5 }, (_, clock) =>
    device.note(toBeHex(clock, 20), '', { kind: clock === 0 ? 'block' : 'accept', clock }),
  )
  for (const note of notes) book.add(noteFact(note))
  dispatch(notes, 0)
  expect(reminders(book, 1000, 8)).toEqual([])

  book.copied.add(key)
  const times = []
  for (let now = 1; now <= 20; now++) {
    const due = reminders(book, now, 8)
    if (due.length === 0) continue
    expect([due.length, due[0].kind]).toEqual([maxReminders, 'block'])
    dispatch(due, now)
    times.push(now)
  }
  expect(times).toEqual([2, 6, 12, 18])
})
