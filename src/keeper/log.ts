export type Fields = Record<string, string | number | bigint | boolean | undefined>

/** Writes one line an event: the time, the event's name, and its fields as `name=value`. */
export interface Log {
  event(name: string, fields?: Fields): void
  /** For a state that is seen again and again: writes only if it differs from the last one about `subject`. */
  change(subject: string, name: string, fields?: Fields): void
}

/** Escapes what would let a stranger's text forge a line or steer a terminal. */
export function printable(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escape)
}

function quote(value: string): string {
  return /^[\w./:@-]+$/.test(value) ? value : printable(JSON.stringify(value))
}

function format(name: string, fields: Fields = {}): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
  return [name, ...given.map(([field, value]) => `${field}=${quote(String(value))}`)].join(' ')
}

export function createLog(write: (line: string) => void): Log {
  const lastAbout = new Map<string, string>()
  const event: Log['event'] = (name, fields) => write(`${new Date().toISOString()} ${format(name, fields)}`)
  return {
    event,
    change(subject, name, fields) {
      const line = format(name, fields)
      if (lastAbout.get(subject) !== line) event(name, fields)
      lastAbout.set(subject, line)
    },
  }
}
