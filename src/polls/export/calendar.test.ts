import ICAL from 'ical.js'
import { expect, test } from 'vitest'
import { shortPath } from '../protocol/link.ts'
import { makePoll, seededWallet } from '../testing/signed.ts'
import { writeCalendar } from './calendar.ts'

const timestamp = 1_800_000_000_000
const question = `Yes; no, \\n END:VEVENT ${'票🗳'.repeat(60)}`
const site = 'https://club.invalid/'

test('a calendar reads the question as text, with the times and a reminder', () => {
  const link = makePoll(seededWallet(1), { question, timestamp, startTime: timestamp + 60_000 })
  const text = writeCalendar(link, site, timestamp)
  expect(Math.max(...text.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(75)
  const [opens, closes] = new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent')
  expect([opens, closes].map((one) => +new ICAL.Event(one).startDate.toJSDate())).toEqual([
    link.poll.startTime,
    link.poll.endTime,
  ])
  expect(closes.getFirstPropertyValue('summary')).toBe(`Poll closes: ${question}`)
  expect(closes.getFirstPropertyValue('url')).toBe(`${site}#${shortPath(link)}`)
  expect(String(closes.getFirstSubcomponent('valarm').getFirstPropertyValue('trigger'))).toBe('-PT1H')
})

test('a private poll’s question and key stay out of the calendar', () => {
  const link = makePoll(seededWallet(1), { question, timestamp }, new Uint8Array(32))
  expect(writeCalendar(link, site, timestamp)).not.toMatch(/Yes|#\/poll/)
})
