import { fieldsOf } from '../rpc/parse.ts'

const userRejectedCode = 4001
const unknownChainCode = 4902
const disconnectedWords = 'Your wallet has lost its connection. Open it, check its network and try again.'
const unsupportedWords = 'Your wallet does not support this request. Try another wallet.'

/** By EIP-1193 and EIP-1474 code. */
const adviceByCode = new Map<unknown, string>([
  [4100, 'Your wallet has not allowed this account here. Connect it again.'],
  [4200, unsupportedWords],
  [4900, disconnectedWords],
  [4901, disconnectedWords],
  [unknownChainCode, 'Your wallet does not know this chain. Add it in the wallet and try again.'],
  [-32002, 'Your wallet is already waiting for an answer. Open it and finish that request first.'],
  [-32601, unsupportedWords],
])

/** The user backed out in the page. It carries the code of a refusal in the wallet. */
export class CancelledError extends Error {
  override readonly name = 'CancelledError'
  readonly code = userRejectedCode

  constructor() {
    super('Cancelled.')
  }
}

/** Whether the user said no, which is not an error to show. */
export function isCancelled(error: unknown): boolean {
  return layers(error).some(
    ({ code, message }) =>
      code === userRejectedCode ||
      code === 'ACTION_REJECTED' ||
      (code !== undefined && typeof message === 'string' && /user (rejected|denied|cancell?ed)/i.test(message)),
  )
}

export function isUnknownChain(error: unknown): boolean {
  return layers(error).some(({ code }) => code === unknownChainCode)
}

/** A sentence for the user, from whatever was thrown. */
export function describeError(error: unknown): string {
  if (isCancelled(error)) return 'Cancelled.'
  const all = layers(error)
  const advice = all.map(({ code }) => adviceByCode.get(code)).find(Boolean)
  if (advice) return advice
  const messages = [error, ...all.map(({ message }) => message)].filter((text) => typeof text === 'string')
  if (messages.some((text) => /insufficient funds/i.test(text))) {
    return 'This account cannot pay for the transaction. Add funds and try again.'
  }
  const message = messages.find((text) => text !== '' && !/^internal json-rpc error/i.test(text))
  return message?.slice(0, 500) ?? 'Something went wrong. Try again.'
}

/** Wallets wrap the error that matters in one or two others. */
function layers(error: unknown): Record<string, unknown>[] {
  const outer = fieldsOf(error)
  const data = fieldsOf(outer.data)
  return [outer, data, fieldsOf(data.originalError), fieldsOf(data.cause), fieldsOf(outer.cause)]
}
