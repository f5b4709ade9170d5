import { parseAmount } from '../../chain/amount.ts'
import { parseAddressOn } from '../../chain/chain-prefix.ts'
import type { Token } from '../../chain/token/token.ts'
import { countCharacters } from '../../ui/format/text.ts'
import type { Governor } from '../governor/governor.ts'
import { contentBytes, maxContentBytes, textToHex, withProposer, type Action, type Terms } from '../protocol/content.ts'
import { transferAction } from './actions.ts'
import { encodeCall, readFunctions, signatureNote } from './contract-call.ts'
import { fieldReader } from './field-reader.ts'
import { ruleAction, type Rule } from './governor-actions.ts'
import { bounds, readQuorum, readSpan, type Span } from './governor-form.ts'

/** A call by its function. `chosen` is one of the signatures in `abi`, and `args` go by `CallField.key`. */
export interface CallForm {
  abi: string
  chosen: string
  args: Record<string, string>
}

/** `count` is the new value. The unit matters only for a period or a delay. */
export interface RuleForm extends Span {
  rule: Rule
}

/** One action, as typed. `to` is the recipient or the contract. A `call` has hex data, and a `function` typed fields. */
export interface ActionForm {
  kind: 'coin' | 'token' | 'function' | 'call' | 'rule'
  token: string
  to: string
  amount: string
  data: string
  call?: CallForm
  rule?: RuleForm
}

export interface ReadCall {
  functions: string[]
  signature?: string
  data?: string
  abiError?: string
  choiceError?: string
  argumentErrors: Partial<Record<string, string>>
}

interface ReadAction {
  action?: Action
  errors: Partial<Record<keyof ActionForm, string>>
  /** Only for a `function`. */
  call?: ReadCall
}

export const blankCall: CallForm = { abi: '', chosen: '', args: {} }

/** At four bytes each, these are the 1,200 bytes that ballots quote. */
const maxQuestion = 300

function refuse(sentence: string): never {
  throw new Error(sentence)
}

function readCall({ abi, chosen, args }: CallForm, chainId: number): ReadCall {
  const { errors, field } = fieldReader<'abi'>()
  const functions = field('abi', () => readFunctions(abi)) ?? []
  const signature = functions.length === 1 ? functions[0] : functions.find((one) => one === chosen)
  if (!signature) return { functions, abiError: errors.abi, choiceError: 'Choose a function.', argumentErrors: {} }
  const { data, errors: argumentErrors } = encodeCall(signature, args, chainId)
  return { functions, signature, data, argumentErrors }
}

function readRuleValue(form: RuleForm, { token, ticksPerDay }: Governor): bigint | number {
  if (form.rule === 'quorumBps') return readQuorum(form.count)
  if (form.rule === 'proposalThreshold') return parseAmount(form.count, token.decimals)
  return readSpan(form, bounds[form.rule], ticksPerDay)
}

function readHex(text: string): string {
  const hex = text.replace(/\s/g, '').toLowerCase()
  const isSound = /^0x[0-9a-f]{8,}$/.test(hex) && hex.length % 2 === 0
  return isSound ? hex : refuse('Call data is 0x and then at least 8 characters from 0–9 and a–f, in pairs.')
}

/**
 * `token` is the token at `form.token`, once it has been read. Without a `governor` no rule can be changed, and no
 * address may name a chain.
 */
export function readActionForm(form: ActionForm, coinDecimals: number, token?: Token, governor?: Governor): ReadAction {
  const { errors, field } = fieldReader<keyof ActionForm>()
  const chainId = governor?.chainId ?? 0
  if (form.kind === 'rule') {
    const action = field('rule', () => {
      if (!form.rule || !governor) return refuse('Enter the new value.')
      return ruleAction(governor.address, form.rule.rule, readRuleValue(form.rule, governor))
    })
    return { action, errors }
  }

  const to = field('to', () => {
    const address = parseAddressOn(chainId, form.to)
    if (form.kind === 'token' && address === token?.address) refuse('This is the token itself. Enter the recipient.')
    return BigInt(address) === 0n ? refuse('What is sent to the zero address is lost.') : address
  })
  const decimals =
    form.kind !== 'token'
      ? coinDecimals
      : field('token', () => {
          if (parseAddressOn(chainId, form.token) !== token?.address) return refuse('This token has not been read yet.')
          return token.kind === 'erc20' ? token.decimals : refuse('This is an NFT. Move one with “Any call”.')
        })
  const amount = field('amount', () => {
    if (decimals === undefined) return undefined
    if (form.kind === 'call' || form.kind === 'function') return parseAmount(form.amount.trim() || '0', decimals)
    return parseAmount(form.amount, decimals) || refuse('Enter an amount above 0.')
  })
  const call = form.kind === 'function' ? readCall(form.call ?? blankCall, chainId) : undefined
  const data = call ? call.data : field('data', () => (form.kind === 'call' ? readHex(form.data) : '0x'))

  if (to === undefined || amount === undefined || data === undefined) return { errors, call }
  const action =
    form.kind === 'token' ? transferAction(token!.address, to, amount) : { target: to, value: amount, data }
  return { action, errors, call }
}

interface DraftOptions {
  /** For a governor of version 2, which stores the author with the text. */
  author?: string
  /** At the index of each action that was made from a function's signature. */
  signatures?: (string | undefined)[]
}

export function readDraft(
  draft: { question: string; description: string },
  actions: Action[],
  { author, signatures = [] }: DraftOptions = {},
): { terms?: Terms; errors: { question?: string; description?: string } } {
  const question = draft.question.toWellFormed().replace(/\s+/g, ' ').trim()
  const description = draft.description.toWellFormed().trim()
  if (question === '') return { errors: { question: 'Write the question that people will vote on.' } }
  if (countCharacters(question) > maxQuestion) {
    return {
      errors: { question: `A question has at most ${maxQuestion} characters. Put the rest in the description.` },
    }
  }
  const notes = signatures.map((signature, index) => signature && signatureNote(index, signature))
  const typed = { actions, text: textToHex([question, description, ...notes].filter(Boolean).join('\n\n')) }
  const terms = author ? withProposer(typed, author) : typed
  const excess = contentBytes(terms, question) - maxContentBytes
  if (excess <= 0) return { terms, errors: {} }
  const problem = `The text and actions are about ${excess.toLocaleString()} bytes more than the contract can store.`
  return { errors: { description: `${problem} Shorten them.` } }
}
