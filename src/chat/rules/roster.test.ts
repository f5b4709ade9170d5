import { toBeHex } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { actions, changeProblem, maxGroupSize } from '../protocol/change.ts'
import { changeId } from '../protocol/wire.ts'
import { completeMention, mentions } from './mentions.ts'
import { isAllowed, membersOf, resolveOwnRoster, resolveRoster, sizeOf } from './roster.ts'

const people = [1, 2, 3, 4, 5].map((number) => toBeHex(number, 20))
const [ann, ben, cat, dan, eve] = people
let clock = 0

function change(author, action, parents, subjects = [], name = '') {
  const group = parents[0]?.group ?? parents[0]?.id
  const body = { group, author, action, subjects, name, clock: ++clock, parents: parents.map(({ id }) => id) }
  return { ...body, id: changeId(body) }
}
const resolve = (...changes) =>
  resolveRoster(changes[0].group ?? changes[0].id, new Map(changes.map((one) => [one.id, one])))

/** Ann founded it, Ben is an admin, and Cat is a member. */
function committee() {
  const all = [change(ann, 'create', [], [ben, cat], 'Committee')]
  for (const [author, action, ...subjects] of [
    [ben, 'join'],
    [cat, 'join'],
    [ann, 'promote', ben],
  ]) {
    all.push(change(author, action, [all.at(-1)], subjects))
  }
  return { all, last: all.at(-1) }
}

test('two admins who act at once both have their way', () => {
  const { all, last } = committee()
  const roster = resolve(...all, change(ann, 'remove', [last], [cat]), change(ben, 'invite', [last], [dan]))
  expect([cat, dan].map((one) => roster.people.get(one).status)).toEqual(['removed', 'invited'])
  expect(roster.heads).toHaveLength(2)
})

test('a member who is no admin changes nothing, and leaves no trace in the history', () => {
  const { all, last } = committee()
  const attempts = [
    ...['invite', 'remove', 'promote', 'demote'].flatMap((action) =>
      people.map((one) => change(cat, action, [last], [one])),
    ),
    change(cat, 'rename', [last], [], 'Mine'),
    change(cat, 'timer', [last]),
    change(eve, 'join', [last]),
  ]
  expect(resolve(...all, ...attempts)).toEqual(resolve(...all))
})

test.each(['remove', 'demote'])('an admin cannot get around a %s by backdating', (action) => {
  const { all, last } = committee()
  const fair = change(ben, 'invite', [last], [dan])
  const filler = change(ann, 'rename', [fair], [], 'Renamed')
  const ouster = change(ann, action, [filler], [ben])
  const puppet = change(ben, 'invite', [last], [eve])
  const forged = [
    puppet,
    change(eve, 'join', [puppet]),
    change(ben, 'remove', [last], [ann]),
    change(ben, 'remove', [last], [cat]),
  ]
  const roster = resolve(...all, fair, filler, ouster, ...forged)
  expect(roster).toEqual(resolve(...all, fair, filler, ouster))
  expect(roster.people.get(dan).status).toBe('invited')
})

test('an admin who has left cannot let anyone in', () => {
  const { all, last } = committee()
  const filler = change(ann, 'rename', [last], [], 'Renamed')
  const roster = resolve(...all, filler, change(ben, 'leave', [filler]), change(ben, 'invite', [last], [eve]))
  expect(membersOf(roster)).toEqual([ann, cat])
  expect(roster.people.has(eve)).toBe(false)
})

test('accepting an invitation undoes declining it elsewhere, but no join undoes a member’s leaving', () => {
  const { all, last } = committee()
  const invitation = change(ann, 'invite', [last], [dan])
  const filler = change(ann, 'rename', [invitation], [], 'Renamed')
  const statusOf = (account, ...more) => {
    const changes = new Map([...all, invitation, filler, ...more].map((one) => [one.id, one]))
    return resolveOwnRoster(all[0].id, changes, account).people.get(account).status
  }
  for (const [declinedAfter, joinedAfter] of [
    [invitation, filler],
    [filler, invitation],
  ]) {
    const decline = change(dan, 'leave', [declinedAfter])
    expect(statusOf(dan, decline)).toBe('left')
    expect(statusOf(dan, decline, change(dan, 'join', [joinedAfter]))).toBe('member')
  }
  expect(statusOf(cat, change(cat, 'leave', [last]), change(cat, 'join', [filler]))).toBe('left')
  expect(statusOf(ann, change(ann, 'leave', [filler]))).toBe('left')
})

test('two admins together cannot take a group past its size', () => {
  const { all, last } = committee()
  const crowd = (first) => Array.from({ length: 90 }, (_, index) => toBeHex(first + index, 20))
  const roster = resolve(...all, change(ann, 'invite', [last], crowd(100)), change(ben, 'invite', [last], crowd(200)))
  expect(sizeOf(roster)).toBe(maxGroupSize)
  expect(changeProblem(change(ann, 'create', [], [...crowd(100), ...crowd(200)], 'Crowd'))).toContain('100 people')
})

test('any changes, in any order, give one roster, and its history is enough to give it again', async () => {
  const step = fc.record({ pick: fc.nat(), known: fc.nat(3), honest: fc.nat(5) })
  let voided = 0
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 30 }), (steps) => {
    const { all } = committee()
    for (const { pick, known, honest } of steps) {
      // The author has not heard of the last few changes.
      const view = resolve(...all.slice(0, Math.max(1, all.length - known)))
      const options = people
        .flatMap((author) => actions.slice(1, 7).flatMap((action) => people.map((one) => ({ author, action, one }))))
        .map(({ author, action, one }) => ({
          author,
          action,
          subjects: ['join', 'leave'].includes(action) ? [] : [one],
        }))
        .filter(
          (option, index) => !honest || (isAllowed(view, option) && (option.action !== 'leave' || index % 5 === 0)),
        )
      const { author, action, subjects } = options[pick % options.length] ?? {
        author: ann,
        action: 'join',
        subjects: [],
      }
      all.push(
        change(
          author,
          action,
          all.filter(({ id }) => view.heads.includes(id)),
          subjects,
        ),
      )
    }
    const roster = resolve(...all)
    expect(resolve(...all.toReversed(), ...all)).toEqual(roster)
    expect(resolve(...roster.history).people).toEqual(roster.people)
    if (roster.history.length < all.length) voided++
  })
  await fc.assert(property, { seed: 5, numRuns: 300 })
  expect(voided).toBeGreaterThan(50)
})

test('a mention is a whole address, in any case, and typing @ offers the members', () => {
  const account = `0x${'ab'.repeat(20)}`
  expect(mentions(`Hi @0x${'AB'.repeat(20)}。`, account)).toBe(true)
  for (const text of [account, `@${account}ab`, `@${ann}`]) expect(mentions(text, account)).toBe(false)
  expect(completeMention('Ask @0xAb', [ann, account])).toEqual([{ account, text: `Ask @${account} ` }])
  expect(completeMention('ann@', [ann])).toEqual([])
})
