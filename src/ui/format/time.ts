import { counted } from './text.ts'

let moment: Intl.DateTimeFormat | undefined
const units: [unit: string, ms: number][] = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
]

/** A date and time in the user's locale and zone. */
export function formatMoment(time: number): string {
  moment ??= new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })
  return moment.format(time)
}

/** `3 days`, `90 minutes`: the largest unit that fits twice, or exactly once. */
export function formatSpan(ms: number): string {
  const spanMs = Math.abs(ms)
  const [unit, unitMs] = units.find(([, unitMs]) => spanMs >= 2 * unitMs || spanMs === unitMs) ?? units.at(-1)!
  return counted(Math.round(spanMs / unitMs), unit)
}

/** The value of an `<input type="datetime-local">` that shows `time`. */
export function toLocalInput(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16)
}
