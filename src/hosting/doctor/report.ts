import { withoutOverrides } from '../../ui/format/text.ts'

/** One row of the table. A warning is worth reading, and does not stop the site from working. */
export type Check =
  | { name: string; result: 'ok' | 'skipped'; detail?: string }
  | { name: string; result: 'warning' | 'FAILED'; detail: string; remedy: string }

/** The checks of one node, RPC or relay. */
export interface Section {
  title: string
  checks: Check[]
}

function count(sections: Section[], result: Check['result']): number {
  return sections.flatMap(({ checks }) => checks).filter((check) => check.result === result).length
}

export function hasFailure(sections: Section[]): boolean {
  return count(sections, 'FAILED') > 0
}

/** A detail may quote a node or an RPC, which must not be able to move the cursor or add rows of its own. */
function printable(line: string): string {
  return withoutOverrides(line).replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
}

function row(name: string, result: string, text = ''): string {
  return `  ${name.padEnd(16)}${result.padEnd(9)}${text}`.trimEnd()
}

function rowsOf(check: Check): string[] {
  const first = row(check.name, check.result, check.detail)
  return 'remedy' in check ? [first, row('', '', `Remedy: ${check.remedy}`)] : [first]
}

export function formatReport(sections: Section[]): string {
  const tables = sections.map(({ title, checks }) => [title, ...checks.flatMap(rowsOf)].map(printable).join('\n'))
  const [passed, warned, failed] = (['ok', 'warning', 'FAILED'] as const).map((result) => count(sections, result))
  return [...tables, `Checks: ${passed} ok, ${warned} with a warning, ${failed} failed.`].join('\n\n')
}
