import Papa from 'papaparse'
import { possibleMarks } from '../amount.ts'
import { isRecipient, resemblesAddress } from './address.ts'
import { RecipientsError, maxRecipients, tooManyRows } from './error.ts'
import { addressRank, amountRank } from './headings.ts'
import { withAsciiSeparators, withLineUnfolded, withPrefixesJoined } from './punctuation.ts'

export interface Row {
  /** From 1, counting empty rows. */
  number: number
  /** Trimmed, with no empty cell at the end. */
  cells: string[]
}

export interface Table {
  rows: Row[]
  /** Absent in a typed list, whose rows need not share one. */
  separator: string | undefined
}

/** Leaves room for titles, headings and totals. The exact limit applies once the recipients are known. */
const maxRows = maxRecipients + 1000
const maxColumns = 200
/** An address, with the chain that may be written before or after it. */
const anyAddress = /(\b(?:[a-z][\w-]{0,30}:(?:[\w-]{1,30}:){0,3}(?=0x))?(?:0x)?[\da-f]{40}\b(?:@[\w:-]{0,30}\w)?)/i
const anyEthName = /((?<![^\s,;|="':<>()])[^\s,;|="':<>()@/]{1,250}\.eth(?![\w-]|\.\p{L}))/iu
const commentedOut = /^ {0,2}(?:#|\/\/) {0,2}(?:(?:[\w:-]{1,40}:)?0x|\S{1,250}\.eth\b).*/gim

/** The pattern that finds a line's recipient. Beside an address, an ENS name is only a label. */
function recipientIn(line: string): RegExp | undefined {
  if (line.length >= 40 && anyAddress.test(line)) return anyAddress
  return /\.eth/i.test(line) && anyEthName.test(line) ? anyEthName : undefined
}

function addRow(rows: Row[], number: number, raw: string[]): void {
  const width = raw.findLastIndex((cell) => cell.trim() !== '') + 1
  if (width > maxColumns)
    throw new RecipientsError('There are over 200 columns. Put each recipient on its own row.', number)
  // ="…" and a leading apostrophe tell a spreadsheet to keep a value as text.
  const cells = raw.slice(0, width).map((cell) =>
    cell
      .trim()
      .replace(/^(?:=?"(.*)"|'(.*?)'?)$/, '$1$2')
      .trim(),
  )
  // Rules drawn between rows, as in a Markdown table, count as empty.
  if (cells.some((cell) => /[^-=_:+*─ ]/.test(cell))) rows.push({ number, cells })
  if (rows.length > maxRows) throw tooManyRows()
}

function splitDelimited(text: string, delimiter: string): Row[] {
  const rows: Row[] = []
  let number = 0
  Papa.parse<string[]>(delimiter === ' ' ? text : text.replaceAll(`${delimiter} "`, `${delimiter}"`), {
    delimiter,
    newline: '\n',
    step({ data, errors }) {
      number++
      // Two stray quotes make one cell of all the rows between them.
      const swallows = (cell: string): boolean =>
        cell.includes('\n') && recipientIn(cell) !== undefined && cell.includes(delimiter)
      if (errors.length > 0 || data.some(swallows)) {
        throw new RecipientsError('A quotation mark is not closed, or is out of place. Close it or remove it.', number)
      }
      addRow(rows, number, data)
    },
  })
  return rows
}

/** A single space is no separator here: it may group digits, and "5 million" must not be read as 5. */
function splitTypedLine(line: string, number: number): string[] {
  const parts = line.split(recipientIn(line) ?? anyAddress)
  if (/^[.．٫]\p{Nd}/u.test(parts[2] ?? '')) {
    throw new RecipientsError('A point joins the address and the amount. Put a space or a comma between them.', number)
  }
  if (parts.length === 1) {
    const words = line.trim().split(' ')
    if (words.length === 2 && words.every((word) => addressRank(word) + amountRank(word) > 0)) return words
  }
  return parts.flatMap((part, index) => {
    if (index % 2 === 1) return part
    const inner = index === 0 ? part : part.replace(/^["']?(?:[ \t]?(?:=>|->|→|:|[-–—] )|(?= *,))/, '')
    // After "address," with no space, a comma cannot also be a decimal mark.
    const separator =
      index > 0 && /^,\S/.test(inner)
        ? /,(?=(?:[^"]*"[^"]*")*[^"]*$)/
        : /[;|=\t]|[,:] |^ *,|[,:，、،]$| {2}| (?=#|\/\/)/
    return inner.split(separator).filter((cell) => /[^ "']/.test(cell))
  })
}

function splitTyped(text: string): Row[] {
  const rows: Row[] = []
  text.split('\n').forEach((line, index) => {
    if (line.length > 1000)
      throw new RecipientsError('This row is too long. Put each recipient on its own row.', index + 1)
    if (line !== '') addRow(rows, index + 1, splitTypedLine(line, index + 1))
  })
  return rows
}

/** The separator that touches the addresses, which unlike a comma in a title or an amount cannot be anything else. */
function findSeparator(lines: string[]): string | undefined {
  const votes = lines.map((line) => {
    const { index, 0: address } = recipientIn(line)!.exec(line)!
    const after = /^["']{0,3} {0,2}([,;\t|])/.exec(line.slice(index + address.length))
    return (after ?? /([,;\t|]) {0,2}["'=]{0,4}$/.exec(line.slice(Math.max(index - 8, 0), index)))?.[1]
  })
  // A lone address has no separator to show, and a first line that starts with a word may be a title.
  const isTitle = (at: number): boolean => at === 0 && !/^\W*([\w:-]{1,40}:)?0x|^\S{1,250}\.eth/i.test(lines[0]!)
  const telling = votes.filter(
    (vote, at) => vote ?? (!isTitle(at) && /\d/.test(lines[at]!.replace(recipientIn(lines[at]!)!, ''))),
  )
  const [first] = telling
  if (telling.some((vote) => vote !== first)) return undefined
  const commaIsLoose = lines.every(
    (line) => /([\da-f]{40}|\.eth), |, ([\w:-]{1,40}:)?(0x)?[\da-f]{40}/i.test(line) && !line.includes('"'),
  )
  return first === ',' && commaIsLoose && lines.some((line) => /\d,\d/.test(line)) ? undefined : first
}

function splitAtSpaces(text: string): Row[] {
  try {
    return splitDelimited(text.replace(/ +/g, ' ').replace(/^ /gm, ''), ' ')
  } catch {
    // A typed list need not follow CSV's rules for quotes. If it is damaged, reading it as typed says how.
    return []
  }
}

/** Single spaces do separate columns when a heading stands over every word. */
function splitSpaced(text: string): Row[] | undefined {
  const rows = splitAtSpaces(text)
  const data = rows.filter(({ cells }) => cells.some(resemblesAddress))
  const header = data[0] && rows[rows.indexOf(data[0]) - 1]?.cells
  if (!header || header.length < 3 || header.filter(addressRank).length !== 1) return undefined
  const column = header.findIndex(addressRank)
  const aligned = data.every(({ cells }) => cells.length === header.length && isRecipient(cells[column]!))
  // "Address Token amount" over "0x… 1 000" lines up by accident.
  const grouped = data.every(({ cells }) => possibleMarks(cells.toSpliced(column, 1).join(' ')).length > 0)
  return aligned && !grouped && header.some(amountRank) ? rows : undefined
}

/** Splits a list into rows of cells, leaving out rows that are empty or commented out. */
export function splitRows(source: string): Table {
  const [declaration = '', declared] = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(source) ?? []
  const body = source.slice(declaration.length).replace(/ {3,}/g, '  ')
  const uncommented = withPrefixesJoined(declared ? body : withAsciiSeparators(body)).replace(commentedOut, '')
  const text = withLineUnfolded(uncommented)

  const lines: string[] = []
  for (const [line] of text.matchAll(/^.{5,}/gm)) {
    if (recipientIn(line) && lines.push(line) > maxRows) throw tooManyRows()
  }
  const separator = declared ?? findSeparator(lines)
  return { rows: separator ? splitDelimited(text, separator) : (splitSpaced(text) ?? splitTyped(text)), separator }
}
