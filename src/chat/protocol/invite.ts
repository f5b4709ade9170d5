import { base64urlnopad } from '@scure/base'
import type { Statement } from '../keys/key-statement.ts'
import { decodeKeyList, encodeKeyList, fitStatements, NewerFormatError } from './wire.ts'

/** Keeps the QR code coarse enough for a phone to read from a screen. */
const roomyBytes = 700
const longestCode = 20_000

export const damagedInvite = 'This invite link is damaged. Ask for it again, and copy all of it.'

export function invitePath(account: string, statements: Statement[]): string {
  return `/chat/${account}?invite=${base64urlnopad.encode(encodeKeyList(fitStatements(statements, roomyBytes)))}`
}

/** The statements in an invite, unchecked. Throws an error that says what to do. */
export function decodeInvite(account: string, code: string): Statement[] {
  try {
    if (code.length > longestCode) throw new RangeError('It is too long.')
    const statements = decodeKeyList(base64urlnopad.decode(code.replace(/[.,;:!?)\]>"']{1,4}$/, '')))
    if (statements.length > 0 && statements.every((statement) => statement.account === account)) return statements
    throw new Error('It is for another address.')
  } catch (cause) {
    const newer = 'This invite link is damaged, or was made by a newer version of Hustings.'
    throw new Error(cause instanceof NewerFormatError ? newer : damagedInvite, { cause })
  }
}
