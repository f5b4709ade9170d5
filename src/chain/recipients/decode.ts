import { withoutInvisibles } from '../joiners.ts'
import { RecipientsError } from './error.ts'
import { addressRank, amountRank } from './headings.ts'

const saveAsCsv = 'Save the list as CSV, or paste its two columns.'

/** How files that are not lists begin, a character a byte. */
const signatures = [
  ['PK\x03\x04', 'an Excel (.xlsx), OpenDocument, Numbers or ZIP file'],
  ['\xd0\xcf\x11\xe0', 'an Excel (.xls) or Word file'],
  ['%PDF', 'a PDF file'],
  ['{\\rtf', 'a rich text (.rtf) file'],
  ['\x1f\x8b', 'a compressed file'],
  ['\x89PNG', 'an image'],
  ['\xff\xd8\xff', 'an image'],
] as const

const codePages = ['windows-1252', 'windows-1251', 'windows-1250', 'shift_jis', 'gbk', 'big5', 'euc-kr']

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** Addresses are ASCII, so without a byte-order mark UTF-16 shows as a zero in most odd or most even bytes. */
function utf16Order(bytes: Uint8Array, start: string): string | undefined {
  if (start.startsWith('\xff\xfe')) return 'utf-16le'
  if (start.startsWith('\xfe\xff')) return 'utf-16be'
  const sample = bytes.subarray(0, 8192)
  const [even = 0, odd = 0] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length)
  if (Math.max(even, odd) * 16 <= sample.length) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/** Addresses and digits are the same in every code page. Only headings differ, so take the page that reads most. */
function decodeLegacy(bytes: Uint8Array): string {
  const scores = codePages.map((page) => {
    const words = new TextDecoder(page).decode(bytes.subarray(0, 1000)).split(/[,;|\t\r\n]/)
    return words.filter((word) => addressRank(word) + amountRank(word) > 0).length
  })
  const text = new TextDecoder(codePages[scores.indexOf(Math.max(...scores))]).decode(bytes)
  // The no-break space and the apostrophe of Mac Roman, and the no-break space of DOS, between groups of digits.
  const spaced = text.replace(/(?<=\d)[ÊÕÿ](?=\d{3})/g, ' ')
  // The page is a guess, and a name read in the wrong one may be somebody else's.
  return spaced.replace(/[^\p{ASCII}\s](?=[^\s,;|]{0,60}\.[a-z]{2})/giu, '\ufffd')
}

/** The text of a list, with LF line ends, plain spaces and no invisible characters. */
export function decode(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 8))
  const kind = signatures.find(([signature]) => start.startsWith(signature))?.[1]
  if (kind) throw new RecipientsError(`This is ${kind}, not a text list. ${saveAsCsv}`)

  const utf16 = utf16Order(bytes, start)
  const decoded = utf16 ? decodeStrictly(bytes, utf16) : (decodeStrictly(bytes, 'utf-8') ?? decodeLegacy(bytes))
  // An emoji in an ENS name keeps its joiners: without them it is another name.
  const text = (decoded && withoutInvisibles(decoded))
    ?.replace(/^ï»¿/, '')
    .replace(/\r\r\n|\r\n?|[\v\f\x85\u2028\u2029]/g, '\n')
    .replace(/\p{Zs}/gu, ' ')
    .trimEnd()
    // DOS programs end a file with Ctrl-Z.
    .replace(/\cZ$/, '')
  const control = text?.search(/[^\P{Cc}\t\n\x80-\x9f]/u) ?? -1
  if (text === undefined || (control >= 0 && !/0x[\da-f]{40}/i.test(text))) {
    throw new RecipientsError(`This file is binary, damaged or in an unknown encoding. ${saveAsCsv}`)
  }
  if (control >= 0) {
    const row = text.slice(0, control).split('\n').length
    throw new RecipientsError(
      'There is a hidden control character, so the file may be damaged. Type the row again.',
      row,
    )
  }
  if (/^\s*(\[\s*[[{]|\{\s*"|<[?!]?(xml|html|doctype|table))/i.test(text.slice(0, 200))) {
    throw new RecipientsError(`This is JSON, XML or a web page, not a list of rows. ${saveAsCsv}`)
  }
  return text
}
