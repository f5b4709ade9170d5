import type { ListQuestion } from './options.ts'

export const maxListBytes = 5 * 1024 * 1024
export const maxRecipients = 10_000

/** A list that cannot be read. `row` counts from 1, and is absent when the whole file is at fault. */
export class RecipientsError extends Error {
  override name = 'RecipientsError'
  readonly row: number | undefined
  /** Present where the list's author can settle the matter without changing the list. */
  readonly question: ListQuestion | undefined

  constructor(cause: string, row?: number, question?: ListQuestion) {
    super(row === undefined ? cause : `Row ${row}: ${cause}`)
    this.row = row
    this.question = question
  }
}

export function listTooLarge(): RecipientsError {
  return new RecipientsError('The list is larger than 5 MB. Split it into smaller lists.')
}

export function tooManyRows(): RecipientsError {
  return new RecipientsError('The list has more than 10,000 rows. Split it into smaller lists.')
}

export function quote(text: string): string {
  return `“${text.slice(0, 60).replace(/\s/g, ' ')}${text.length > 60 ? '…' : ''}”`
}
