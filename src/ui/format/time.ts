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

/** `3 days`, `90 minutes`: the largest unit that fits twice. */
export function formatSpan(ms: number): string {
  const [unit, size] = units.find(([, size]) => Math.abs(ms) >= 2 * size || Math.abs(ms) === size) ?? units.at(-1)!
  const count = Math.round(Math.abs(ms) / size)
  return `${count.toLocaleString()} ${unit}${count === 1 ? '' : 's'}`
}

/** The value of an `<input type="datetime-local">` that shows `time`. */
export function toLocalInput(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16)
}
