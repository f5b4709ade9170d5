/** Markdown's three kinds of character reference: decimal, hexadecimal and named. Each ends with a semicolon. */
const reference = /&(?:#(\d{1,7})|#[xX]([\da-fA-F]{1,6})|([a-zA-Z][a-zA-Z\d]{1,31}));/g

const commonNames = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' }))

/** Turns `&amp;`, `&#38;` and their like into characters, once. What is no reference stays as it is. */
export function decodeEntities(text: string): string {
  return text.replace(reference, (whole, decimal?: string, hex?: string, name?: string) => {
    if (name) return commonNames.get(name) ?? askBrowser(whole)
    const code = decimal ? Number(decimal) : parseInt(hex!, 16)
    const isCharacter = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)
    return isCharacter ? String.fromCodePoint(code) : '\ufffd'
  })
}

/** The browser knows all 2,000 names, which saves shipping their table. `entity` holds only letters and digits. */
function askBrowser(entity: string): string {
  if (typeof document === 'undefined') return entity
  const field = document.createElement('textarea')
  field.innerHTML = entity
  // HTML also reads the start of an unknown name, as `&not` in `&notes;`. Markdown does not.
  const isPartial = field.value.length > 1 && field.value.endsWith(';')
  return isPartial ? entity : field.value
}
