import { base64urlnopad } from '@scure/base'
import type { DailyKey } from '../keys/daily-key.ts'
import type { Statement } from '../keys/key-statement.ts'
import { decodeKeyList, encodeKeyList, fitStatements, NewerFormatError, type KeyList } from './wire.ts'

/** Keeps the QR code coarse enough for a phone to read from a screen. */
const roomyBytes = 700
const longestCode = 20_000

export const damagedInvite = 'This invite link is damaged. Ask for it again, and copy all of it.'

/** It carries the daily key of the first statement's device alone. */
export function invitePath(account: string, statements: Statement[], dailyKeys: DailyKey[] = []): string {
  const own = dailyKeys.filter(({ device }) => device === statements[0]?.key)
  return `/chat/${account}?invite=${base64urlnopad.encode(encodeKeyList(fitStatements(statements, roomyBytes), own))}`
}

/** The keys in an invite, unchecked. Throws an error that says what to do. */
export function decodeInvite(account: string, code: string): KeyList {
  try {
    if (code.length > longestCode) throw new RangeError('It is too long.')
    const list = decodeKeyList(base64urlnopad.decode(code.replace(/[.,;:!?)\]>"']{1,4}$/, '')))
    const isTheirs = [...list.statements, ...list.dailyKeys].every((one) => one.account === account)
    if (list.statements.length > 0 && isTheirs) return list
    throw new Error('It is for another address.')
  } catch (cause) {
    const newer = 'This invite link is damaged, or was made by a newer version of Hustings.'
    throw new Error(cause instanceof NewerFormatError ? newer : damagedInvite, { cause })
  }
}
