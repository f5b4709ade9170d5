import { getAddress, id } from 'ethers'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { RecipientsError, maxListBytes, parseRecipients } from '../../tokens/recipients.ts'

const addressOf = (seed) => getAddress(id(String(seed)).slice(0, 42))
const [A, B, C] = [1, 2, 3].map(addressOf)
const parse = (file, decimals = 3) => parseRecipients(typeof file === 'string' ? Buffer.from(file) : file, decimals)
const clean = [
  { address: A, amount: 1250_500n },
  { address: B, amount: 20_000n },
]
const utf16 = (text) => Buffer.from(text, 'utf16le')
const bytes = (text) => Buffer.from(text, 'latin1')
const sample = `Empfänger;Betrag\r\n${A};1\u00a0250,5\r\n${B};20\r\n`

describe('gives the same result as a clean list for', () => {
  test.each(
    Object.entries({
      'no header': `${A},1250.5\n${B},20`,
      'UTF-8 with a mark': `\ufeff${sample}`,
      'UTF-16LE with a mark': utf16(`\ufeff${sample}`),
      'UTF-16BE with a mark': utf16(`\ufeff${sample}`).swap16(),
      'UTF-16LE': utf16(sample),
      'UTF-16BE': utf16(sample).swap16(),
      'Windows-1252': bytes(sample),
      'Mac Roman': bytes(`${A};1\xca250,5\r${B};20\r`),
      'Windows-1251 headings': bytes(`\xc0\xe4\xf0\xe5\xf1;x;\xd1\xf3\xec\xec\xe0\n${A};7;1250,5\n${B};9;20`),
      'Shift JIS headings': bytes(`a,b,\x90\x94\x97\xca\n${A},7,1250.5\n${B},9,20`),
      'a sep= line and Ctrl-Z': `sep=;\r\n${A};1250,5\r\n${B};20\r\n\x1a`,
      tabs: `${A}\t1,250.50\n${B}\t20.00`,
      'a Markdown table': `| Address | Amount |\n|---|--:|\n| ${A} | 1250.5 |\n| ${B} | 20 |`,
      spaces: `Address Amount\n${A} 1 250,5\n${B}     20`,
      'spaces and a heading a word': `name address age amount\n"Ann Lee" ${A} 31 1250.5\nBob ${B} 45 20`,
      'a two-word heading': `Address Token amount\n${A} 1 250.5\n${B} 20`,
      'equals signs': `${A}=1250,5\n${B} = 20`,
      'mixed separators': `${A}: 1250.5\n${B},20`,
      'a comma and a space': `${A}, 1,250.5\n${B}, 20`,
      'a typed, numbered list': `Round 2\n\n1. ${A} - 1250.5 # thanks\n2. ${B} -> 20\nTotal: 1270.5`,
      'names in a typed list': `Ann Lee ${A} 1250.5\nBob ${B} 20`,
      'quotes after a space': `"${A}", "1,250.5"\n"${B}", "20"`,
      'cells kept as text': `="${A}",'1250.5\n'${B},="20"`,
      'a title, gaps and a total': `Airdrop, March 2025\n,\nWallet,Tokens\n${A},1250.5\n\n,\n${B},20\nTotal,1270.5\nPage 1 of 1`,
      'a title with an address': `Holders of ${C}\nAddress,Amount\n${A},1250.5\n${B},20`,
      'a total in another column': `Nom;Adresse;Montant\nZoé;${A};1250,5\nLéo;${B};20\nTotal;;1270,5`,
      'a repeated header': `address,amount\n${A},1250.5\naddress,amount\n${B},20`,
      comments: `# to pay\n${A},1250.5\n# ${C},5\n${B},20`,
      'an index': `1,${A},1250.5\n2,${B},20`,
      'an unnamed index': `,who,how much\n0,${A},1250.5\n1,${B},20`,
      'amounts first': `1250.5;${A}\n20;${B}`,
      'dates and notes': `2025-01-31,${A},1250.5,"two\nlines"\n2025-02-01,${B},20,`,
      'a holder export': `"HolderAddress","Balance","PendingBalanceUpdate"\n"${A.toLowerCase()}","1,250.5","No"\n"${B}","20","No"`,
      'a holder table': `Rank\tAddress\tQuantity\tPercentage\tValue\n1\t${A}\t1,250.5\t98%\t$9\n2\t${B}\t20\t2%\t$1`,
      'a token column': `token_address,receiver,amount\n${C},${A},1250.5\n${C},${B},20`,
      '"No. of tokens"': `No.,Address,No. of tokens\n4,${A},1250.5\n9,${B},20`,
      'capitals, no prefix, invisible marks': `\u200e${A.toUpperCase()},1250.5\n${B.slice(2)}\u200b,20`,
      'scientific notation with every digit': `${A},1.2505E+03\n${B},2.0E+01`,
    }),
  )('%s', (_, file) => expect(parse(file)).toEqual(clean))
})

test.each([
  [';', ['1.234', '2,5'], [1234_000n, 2500n]],
  [';', ['1.234', '2.5'], [1234n, 2500n]],
  [';', ['1,234', '12,34,567'], [1234_000n, 1234567_000n]],
  [';', ['1,234', '0,125'], [1234n, 125n]],
  [',', ['1.125', '3'], [1125n, 3000n]],
  [',', ['"2,500"', '500'], [2500_000n, 500_000n]],
  [',', ['1', '2', '0'], [1000n, 2000n, 0n]],
])('with %j, reads the column %j and keeps the repeated address', (separator, column, amounts) => {
  const file = column.map((amount) => A + separator + amount).join('\n')
  expect(parse(file)).toEqual(amounts.map((amount) => ({ address: A, amount })))
})

const flipCase = (address) => address.replace(/[a-f]/, (letter) => letter.toUpperCase())

test.each([
  [`${A};1.234\n${B};5`, /^Row 1: .*two ways/],
  [`${A},"1,234"`, /^Row 1: .*two ways/],
  [`${A},1.500\n${B},20`, /^Row 1: .*two ways/],
  [`${A};1.5\n${B};2,5`, /^Row 2: .*in row 1/],
  [`${A},5\n${B},1,000`, /^Row 2: .*quotes/],
  [`address,amount\n${A},1,5`, /^Row 2: .*quotes/],
  [`address,amount,note\n${A},5,thanks\n${B},1,250`, /^Row 3: .*quotes/],
  [`${A} 5\n${B},1,5`, /^Row 2: .*“1” or “5”/],
  [`address,name,age,amount\n${A},Ann,30,5\n${B},Lee, Bob,40,5`, /^Row 3: .*more cells/],
  [`${A} 100 200\n${B} 5 300`, /^Row 1: .*one amount or two/],
  [`${A} 5 million`, /^Row 1: .*not a number/],
  [`${A} -5`, /^Row 1: .*negative/],
  [`${A};7;5\n${B};3;6`, /^Row 1: .*“7” or “5”/],
  [`address,balance,tokens to send\n${A},7,5`, /^Row 2: .*“7” or “5”/],
  [`address,amount,balance\n${A},,5`, /^Row 2: The amount is missing/],
  [`address,amount (wei)\n${A},5`, /^Row 1: .*whole tokens/],
  [`1,${A},x\n2,${B},y`, /^Row 1: .*not a number/],
  [`${A},${B},5`, /^Row 1: .*more than one address/],
  [`from,amount\n${A},5`, /^Row 1: .*headed “from”/],
  [`${A},5\n\n${B},0.0001`, /^Row 3: .*decimals/],
  [`${A},1.23457E+11\n${B},1E+12`, /^Row 1: .*rounded/],
  [`${A},1.23E+02\n${B},5.00E+00`, /^Row 1: .*rounded/],
  [`${A}\n${B}`, /^Row 1: The amount is missing/],
  [`${flipCase(A)},5`, /^Row 1: .*checksum/],
  [`0x${'0'.repeat(40)},5`, /^Row 1: .*zero address/],
  [`${A.slice(0, -1)},5\n${B},5`, /^Row 1: .*39 digits/],
  [`${A},5\n${B}0,5`, /^Row 2: .*41 digits/],
  [`1.23E+47,5\n${B},5`, /^Row 1: .*spreadsheet/],
  [`ann.eth 5\n${B} 5`, /^Row 1: /],
  [`Ann,$5\n${B},5`, /^Row 1: .*not an address/],
  [`${A} 5\nBob 20`, /^Row 2: .*not an address/],
  [`name,address,amount\nSuma,,5\nBob,${B},5`, /^Row 2: The address is missing/],
  [`${A},5,"x\n${B},5`, /^Row 1: .*quotation/],
  [`${A},5,"x\n${B},5,y"\n${C},5`, /^Row 1: .*quotation/],
  [`${A},5\n${B},5\0\0`, /^Row 2: .*control character/],
  ['', /no addresses/],
  [`[{"address":"${A}","amount":5}]`, /JSON/],
  [bytes('PK\x03\x04rest'), /\.xlsx/],
  [bytes('\xd0\xcf\x11\xe0rest'), /\.xls\)/],
  [bytes('\x01\x02\x03'), /binary/],
  [utf16(`\ufeff${A},50`).subarray(0, -1), /damaged/],
])('refuses case %#, naming the cause', (file, message) => expect(() => parse(file)).toThrow(message))

test('takes 10,000 rows and 5 MB, and no more', () => {
  const row = `${A},1\n`
  expect(parse(`address,amount\n${row.repeat(10_000)}Total,10000`)).toHaveLength(10_000)
  expect(() => parse(row.repeat(10_001))).toThrow(/more than 10,000 rows/)
  expect(() => parse(row.repeat(100_000))).toThrow(/more than 10,000 rows/)
  expect(parse(row.padEnd(maxListBytes))).toHaveLength(1)
  expect(() => parse(row.padEnd(maxListBytes + 1))).toThrow(/larger than 5 MB/)
})

const savedLists = fc
  .record({
    amounts: fc.array(
      fc.oneof(
        fc.nat(),
        fc.nat(9999).map((n) => n * 1000),
      ),
      { minLength: 1, maxLength: 5 },
    ),
    locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'),
    useGrouping: fc.boolean(),
    separator: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    header: fc.boolean(),
    title: fc.boolean(),
    encode: fc.constantFrom(Buffer.from, utf16, (text) => utf16(`\ufeff${text}`).swap16()),
  })
  .map(({ amounts, locale, useGrouping, separator, newline, order, header, title, encode }) => {
    const list = amounts.map((amount, at) => ({ address: addressOf(at), amount: BigInt(amount) }))
    // A last amount that shows the decimal mark.
    list.push({ address: A, amount: 500n })
    const rows = list.map(({ address, amount }) => [
      address,
      (Number(amount) / 1000).toLocaleString(locale, { useGrouping }),
      'Lee, Zoë',
    ])
    if (header) rows.unshift(['Wallet', 'Amount', 'Name'])
    const quoted = (cell) => (cell.includes(separator) ? `"${cell}"` : cell)
    const lines = rows.map((cells) => order.map((at) => quoted(cells[at])).join(separator))
    return { list, file: encode([...(title ? ['Spring list', ''] : []), ...lines].join(newline)) }
  })

test('reads any saved form of any list', () => {
  const property = fc.property(savedLists, ({ list, file }) => void expect(parse(file)).toEqual(list))
  return fc.assert(property, { seed: 1, numRuns: 1000 })
})

function parseOrRefuse(file) {
  try {
    return parse(file)
  } catch (error) {
    if (error instanceof RecipientsError) return undefined
    throw error
  }
}

test('one changed character never loses a recipient in silence', () => {
  const change = fc.record({ at: fc.nat(), char: fc.constantFrom(...'",;\t |=\n#x0.-é', '') })
  const property = fc.property(fc.constantFrom(',', ';', ' '), fc.boolean(), change, (separator, header, change) => {
    const text = `${header ? `address${separator}amount\n` : ''}${[A, B, C].map((a) => `${a}${separator}25`).join('\n')}`
    const at = change.at % text.length
    const result = parseOrRefuse(text.slice(0, at) + change.char + text.slice(at + 1))
    if (result) expect(result.map(({ address }) => address)).toEqual([A, B, C])
  })
  return fc.assert(property, { seed: 1, numRuns: 3000 })
})

test('answers any bytes with recipients or a RecipientsError', () => {
  const piece = fc.constantFrom(A, B, 'address', 'amount', 'total', 'sep=', '1', '2.5', '000', ...'",;\t |=\n\n\r#')
  const file = fc.oneof(
    fc.uint8Array(),
    fc.array(piece, { size: 'medium' }).map((pieces) => pieces.join('')),
  )
  const property = fc.property(file, (file) => {
    const result = parseOrRefuse(file)
    return (
      !result || (result.length > 0 && result.every(({ address, amount }) => [A, B].includes(address) && amount >= 0n))
    )
  })
  return fc.assert(property, { seed: 1, numRuns: 5000 })
})
