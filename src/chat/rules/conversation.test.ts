import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { ChatState } from './chat-state.ts'
import { buildConversation, nextClock } from './conversation.ts'
import { splitLinks } from './linkify.ts'
import { kinds, rules } from '../protocol/note.ts'
import { resendPause } from './resend.ts'
import { statementId } from '../keys/key-statement.ts'
import { withNoteId } from '../protocol/wire.ts'

const [me, them] = ['aa', 'bb'].map((byte) => `0x${byte.repeat(20)}`)
const note = (sender, clock, kind, text = '', ...about) =>
  withNoteId({ sender, recipient: sender === me ? them : me, clock, kind, text, refs: about.map(({ id }) => id) })
const view = (...notes) => buildConversation(me, them, notes)

test('order and repetition never change a conversation', async () => {
  const small = fc.nat(4)
  const step = fc.tuple(
    fc.constantFrom(me, them),
    small,
    fc.constantFrom('text', 'text', ...kinds.filter((kind) => rules[kind].to !== 'members')),
    fc.nat(),
    small,
    small,
  )
  const statement = fc.record({
    account: fc.constantFrom(me, them),
    key: fc.constantFrom('k0', 'k1'),
    date: small,
    revoked: fc.nat(5).map((n) => n === 0),
  })
  const events = fc
    .tuple(fc.array(step, { minLength: 8, maxLength: 40 }), fc.array(statement, { minLength: 4 }))
    .map(([steps, statements]) => {
      const notes = []
      const arrivals = steps.flatMap(([sender, clock, kind, target, word, seen]) => {
        const about = notes.length > 0 && rules[kind].refs[1] > 0 ? [notes[target % notes.length]] : []
        notes.push(note(sender, clock, kind, `w${word}`, ...about))
        return [seen, word].map((time) => ({ note: notes.at(-1), signer: `k${word % 2}`, seen: time }))
      })
      const whole = statements.map((one) => ({ ...one, chainId: 1, signature: '0x' }))
      return [...arrivals, ...whole.map((statement) => ({ type: 'statement', id: statementId(statement), statement }))]
    })
  const play = (list, look = false) => {
    const chatState = new ChatState(me)
    for (const event of list) {
      if (event.type) chatState.add(event)
      else chatState.receive(event)
      if (look) expect(chatState.status(them)).toBe(chatState.conversation(them).status)
    }
    return { ...chatState.conversation(them), keys: [me, them].map((account) => chatState.keyring.current(account)) }
  }
  const shuffled = events.chain((list) =>
    fc.tuple(fc.constant(list), fc.shuffledSubarray([...list, ...list], { minLength: 2 * list.length })),
  )
  let amended = 0
  const property = fc.property(shuffled, ([list, other]) => {
    expect(play(other, true)).toEqual(play(list))
    if (play(list).messages.some(({ edited, deleted }) => edited || deleted)) amended++
  })
  await fc.assert(property, { seed: 5, numRuns: 300 })
  expect(amended).toBeGreaterThan(5)
})

test('an edit applies even if it comes first, and the latest wins', () => {
  const text = note(them, 1, 'text', 'a')
  const edits = [note(them, 3, 'edit', 'c', text), note(them, 2, 'edit', 'b', text)]
  expect(view(...edits).messages).toEqual([])
  expect(view(...edits, text).messages).toMatchObject([{ text: 'c', edited: true }])
})

test('only its author can edit or delete a message, and a deletion is final', () => {
  const text = note(me, 1, 'text', 'mine')
  const theirs = [note(them, 2, 'edit', 'x', text), note(them, 3, 'delete', '', text)]
  expect(view(text, ...theirs).messages).toMatchObject([{ text: 'mine', edited: false, deleted: false }])
  const own = [note(me, 2, 'delete', '', text), note(me, 3, 'edit', 'back', text)]
  expect(view(text, ...own).messages).toMatchObject([{ text: '', deleted: true }])
})

test('each side has one reaction to a message, and can take it back', () => {
  const text = note(me, 1, 'text', 'a')
  const notes = [text, note(them, 2, 'react', '👍', text), note(them, 3, 'react', '🎉', text)]
  notes.push(note(me, 2, 'react', '👍', text), note(me, 4, 'react', '', text))
  expect(view(...notes).messages[0].reactions).toEqual([{ sender: them, emoji: '🎉' }])
})

test('the other side can neither accept itself nor mark its own message as read', () => {
  const text = note(them, 1, 'text', 'a')
  const seen = view(text, note(them, 2, 'accept'), note(them, 3, 'read', '', text))
  expect(seen).toMatchObject({ status: 'request', unread: [text.id] })
})

test('a sender whose date is a day behind still comes last', () => {
  const now = 1_800_000_000_000
  const first = note(them, now, 'text', 'first')
  const second = note(me, nextClock([first], now - 86_400_000), 'text', 'second')
  expect(view(second, first).messages.map(({ text }) => text)).toEqual(['first', 'second'])
  expect(nextClock([first], now + 50)).toBe(now + 50)
})

test('the pause before sending again grows, and stays within what Store keeps', () => {
  const minutes = [1, 2, 3, 4, 5, 6, 600].map((round) => resendPause(round, 2 * 86_400_000) / 60_000)
  expect(minutes).toEqual([2, 8, 32, 128, 512, 1440, 1440])
})

test.each([
  ['see https://a.example/x.', ['https://a.example/x']],
  ['(https://a.example/x_(y))', ['https://a.example/x_(y)']],
  ['https://аpple.example', ['https://xn--pple-43d.example/']],
  ['请看https://a.example/x。谢谢', ['https://a.example/x']],
  ['（https://a.example/x）、「https://b.example/y」！', ['https://a.example/x', 'https://b.example/y']],
  ['https://a.example。谢谢', ['https://a.example/']],
  ['https://a.example谢谢', ['https://a.example/']],
  ['https://a.example/x,谢谢https://b.example/y🎉', ['https://a.example/x', 'https://b.example/y']],
  [
    'https://a.example/x، شكرا «https://b.example» https://c.example।',
    ['https://a.example/x', 'https://b.example/', 'https://c.example/'],
  ],
  ['https://a.example/#/poll/AbC谢谢', ['https://a.example/#/poll/AbC']],
  ['https://a.example/wiki/投票。', ['https://a.example/wiki/%E6%8A%95%E7%A5%A8']],
  ['javascript:alert(1) data:text/html,x https://', []],
  ['https://bank.example@thief.example', []],
])('the links in %s', (text, links) => {
  expect(splitLinks(text).flatMap(({ href }) => href ?? [])).toEqual(links)
})

test.each(['。谢谢', '&utm_source=x', '?fbclid=1'])('a poll’s link is known with %s after it', (tail) => {
  expect(splitLinks(`https://a.example/#/poll/AbC-1${tail}`)[0].pollCode).toBe('AbC-1')
})

test('any text splits into pieces whose links are all web links', async () => {
  const part = fc.oneof(fc.constantFrom('http://', 'https://a.b', '#/poll/x', ')', ' ', 'javascript:'), fc.string())
  const property = fc.property(fc.array(part), (parts) => {
    const pieces = splitLinks(parts.join(''))
    for (const { href } of pieces) expect(href ?? 'http://').toMatch(/^https?:\/\//)
    if (pieces.every(({ href }) => !href)) expect(pieces.map(({ text }) => text).join('')).toBe(parts.join(''))
  })
  await fc.assert(property, { seed: 5, numRuns: 500 })
})
