import { utf8ToBytes } from '@noble/hashes/utils'
import { shortPath, type PollLink } from '../protocol/link.ts'

const stamp = (time: number): string => new Date(time).toISOString().replace(/[-:]|\.\d+/g, '')

/** A valid question has no line break, so these three are all that RFC 5545 needs escaped. */
const escaped = (text: string): string => text.replace(/[\\;,]/g, '\\$&')

/** A line has at most 75 bytes, and no character is cut in two. */
function fold(line: string): string {
  const lines = ['']
  for (const character of line) {
    if (utf8ToBytes(lines.at(-1) + character).length > 75) lines.push(' ')
    lines[lines.length - 1] += character
  }
  return lines.join('\r\n')
}

/**
 * An iCalendar file with the close, a reminder an hour before it, and the opening if that is still to come. Calendars
 * are often stored with a provider, so a private poll's question and link stay out.
 */
export function writeCalendar(link: PollLink, siteUrl: string, now: number): string {
  const { id, poll, key } = link
  const url = key ? siteUrl : `${siteUrl}#${shortPath(link)}`
  function event(what: 'opens' | 'closes', time: number, trigger: string): string[] {
    const summary = escaped(key ? `A private poll ${what}` : `Poll ${what}: ${poll.question}`)
    return [
      'BEGIN:VEVENT',
      `UID:${id.slice(2, 34)}-${what}@hustings`,
      `DTSTAMP:${stamp(now)}`,
      `DTSTART:${stamp(time)}`,
      `SUMMARY:${summary}`,
      `DESCRIPTION:${escaped(url)}`,
      `URL:${url}`,
      'BEGIN:VALARM',
      'ACTION:DISPLAY',
      `DESCRIPTION:${summary}`,
      `TRIGGER:${trigger}`,
      'END:VALARM',
      'END:VEVENT',
    ]
  }
  const lines = [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    'PRODID:-//Hustings//Polls//EN',
    ...(poll.startTime && poll.startTime > now ? event('opens', poll.startTime, 'PT0S') : []),
    ...event('closes', poll.endTime, '-PT1H'),
    'END:VCALENDAR',
  ]
  return lines.map((line) => `${fold(line)}\r\n`).join('')
}
