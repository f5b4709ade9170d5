/**
 * The text of a JSON file. Windows editors and shells save as UTF-16 or add a byte-order mark; JSON begins with an
 * ASCII character, so the first two bytes tell. Throws on bytes that are not Unicode.
 */
export function decodeJsonText(bytes: Uint8Array): string {
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch (cause) {
    throw new Error('Its text is not in UTF-8 or UTF-16.', { cause })
  }
}
