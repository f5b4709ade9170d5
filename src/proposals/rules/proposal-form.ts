import { parseAddress } from '../../chain/address.ts'
import { parseAmount } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import { countCharacters } from '../../ui/format/text.ts'
import { transferAction } from './actions.ts'
import { contentBytes, maxContentBytes, textToHex, type Action, type Terms } from '../protocol/content.ts'

/** One action, as typed. `to` is the recipient, or for a call the contract. */
export interface ActionForm {
  kind: 'coin' | 'token' | 'call'
  token: string
  to: string
  amount: string
  data: string
}

type ActionErrors = Partial<Record<keyof ActionForm, string>>

/** At four bytes each, these are the 1,200 bytes that ballots quote. */
const maxQuestion = 300

/** `token` is the token at `form.token`, once it has been read. */
export function readActionForm(
  form: ActionForm,
  coinDecimals: number,
  token?: Token,
): { action?: Action; errors: ActionErrors } {
  const errors: ActionErrors = {}
  function field<T>(name: keyof ActionForm, read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      errors[name] = (error as Error).message
    }
  }
  const refuse = (sentence: string): never => {
    throw new Error(sentence)
  }

  const to = field('to', () => {
    const address = parseAddress(form.to)
    if (form.kind === 'token' && address === token?.address) refuse('This is the token itself. Enter the recipient.')
    return BigInt(address) === 0n ? refuse('What is sent to the zero address is lost.') : address
  })
  const decimals =
    form.kind !== 'token'
      ? coinDecimals
      : field('token', () => {
          if (parseAddress(form.token) !== token?.address) return refuse('This token has not been read yet.')
          return token.kind === 'erc20' ? token.decimals : refuse('This is an NFT. Move one with a contract call.')
        })
  const amount = field('amount', () => {
    if (decimals === undefined) return undefined
    if (form.kind === 'call') return parseAmount(form.amount.trim() || '0', decimals)
    return parseAmount(form.amount, decimals) || refuse('Enter an amount above 0.')
  })
  const data = field('data', () => {
    if (form.kind !== 'call') return '0x'
    const hex = form.data.replace(/\s/g, '').toLowerCase()
    const sound = /^0x[0-9a-f]{8,}$/.test(hex) && hex.length % 2 === 0
    return sound ? hex : refuse('Call data is 0x and then at least 8 characters from 0–9 and a–f, in pairs.')
  })

  if (to === undefined || amount === undefined || data === undefined) return { errors }
  const action =
    form.kind === 'token' ? transferAction(token!.address, to, amount) : { target: to, value: amount, data }
  return { action, errors }
}

export function readDraft(
  draft: { question: string; description: string },
  actions: Action[],
): { terms?: Terms; errors: { question?: string; description?: string } } {
  const question = draft.question.toWellFormed().replace(/\s+/g, ' ').trim()
  const description = draft.description.toWellFormed().trim()
  if (question === '') return { errors: { question: 'Write the question that people will vote on.' } }
  if (countCharacters(question) > maxQuestion) {
    return {
      errors: { question: `A question has at most ${maxQuestion} characters. Put the rest in the description.` },
    }
  }
  const terms = { actions, text: textToHex(description ? `${question}\n\n${description}` : question) }
  const excess = contentBytes(terms, question) - maxContentBytes
  if (excess <= 0) return { terms, errors: {} }
  const problem = `The text and actions are about ${excess.toLocaleString()} bytes more than the contract can store.`
  return { errors: { description: `${problem} Shorten them.` } }
}
