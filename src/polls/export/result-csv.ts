import Papa from 'papaparse'
import { displayAddress } from '../../chain/address.ts'
import { choiceInWords } from '../protocol/ballot.ts'
import type { FileBallot, ResultFile } from './result-file.ts'
import { exclusions, spoiledWords } from '../rules/eligibility.ts'

/** What a spreadsheet would run, also behind blanks and in full-width form. */
const formula = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/

/** Exact, with a decimal point and no grouping. */
function decimal(value: bigint | undefined, decimals: number): string {
  if (value === undefined) return ''
  const digits = value.toString().padStart(decimals + 1, '0')
  const fraction = digits.slice(digits.length - decimals).replace(/0+$/, '')
  return digits.slice(0, digits.length - decimals) + (fraction && `.${fraction}`)
}

/** One row a ballot. The byte-order mark makes Excel read it as UTF-8. */
export function writeResultCsv({ poll, token, ballots, notCounted }: ResultFile): string {
  const decimals = token?.decimals ?? 0
  const row = (ballot: FileBallot, weight: bigint, why: string): string[] => [
    displayAddress(ballot.voter),
    ballot.choice.length === 0 && ballot.sealed ? 'Sealed' : choiceInWords(poll, ballot.choice),
    decimal(weight, poll.weighted ? decimals : 0),
    decimal(ballot.power, decimals),
    why ? 'no' : 'yes',
    why,
    ballot.reason,
    new Date(ballot.timestamp).toISOString(),
    ballot.digest,
  ]
  const table = {
    fields: ['Voter', 'Choice', 'Weight', 'Power', 'Counted', 'Why not', 'Reason', 'Signed (UTC)', 'Ballot id'],
    data: [
      ...ballots.map((ballot) => row(ballot, ballot.weight, ballot.weight === 0n ? spoiledWords : '')),
      ...notCounted.map((ballot) => row(ballot, 0n, exclusions[ballot.why])),
    ],
  }
  // A spreadsheet set to semicolons would split a cell at one, and could take what follows as a formula.
  for (const cells of table.data)
    cells.forEach((cell, i) => (cells[i] = cell.replace(/([;\t\r\n])(?=[\s"]*[=+\-@])/g, "$1'")))
  return `\ufeff${Papa.unparse(table, { escapeFormulae: formula, newline: '\r\n' })}\r\n`
}
