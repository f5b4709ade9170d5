import { parseAmount } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import type { Method } from '../count.ts'
import {
  answersProblem,
  descriptionProblem,
  hiddenCharacters,
  latestTime,
  limits,
  lineProblem,
} from '../protocol/poll.ts'
import type { PollTerms } from '../protocol/poll.ts'

/** The form, as typed. */
export interface PollForm {
  question: string
  description: string
  answers: string[]
  method: Method
  electorate: 'weighted' | 'holders' | 'anyone'
  chainId: number
  token: string
  /** Count checkpoints, where the token has them, and not balances. */
  delegated: boolean
  minimum: string
  quorum: string
  closes: string
  visibility: PollTerms['visibility']
}

/** A poll, less what is known only at the moment of signing. */
export type PollDraft = Omit<PollTerms, 'app' | 'owner' | 'timestamp' | 'block' | 'blockHash' | 'timepoint' | 'keyHash'>

export type FormErrors = Partial<Record<keyof PollForm, string>>

function cleanLine(text: string): string {
  return text.toWellFormed().replace(/\s+/g, ' ').replace(hiddenCharacters, '').trim()
}

/** `token` is what the form's address turned out to be. */
export function readForm(
  form: PollForm,
  token: Token | undefined,
  now: number,
): { draft?: PollDraft; errors: FormErrors } {
  const question = cleanLine(form.question)
  const description = form.description.toWellFormed().trim()
  const answers = form.answers.map(cleanLine).filter(Boolean)
  const endTime = new Date(form.closes).getTime()
  const used = form.electorate === 'anyone' ? undefined : token
  const weighted = form.electorate === 'weighted'
  const errors: FormErrors = {
    question: lineProblem('The question', question, limits.question),
    description: descriptionProblem(description),
    answers: answers.length < 2 ? 'Give at least two answers.' : answersProblem(answers),
    closes: endTime > now && endTime <= latestTime ? undefined : 'Choose a time in the future.',
    token: form.electorate !== 'anyone' && !token ? 'Enter the address of the token whose holders vote.' : undefined,
  }

  function amount(field: 'minimum' | 'quorum', decimals: number): bigint {
    try {
      return form[field].trim() === '' ? 0n : parseAmount(form[field], decimals)
    } catch (error) {
      errors[field] = (error as Error).message
      return 0n
    }
  }
  const minToken = used && !weighted ? amount('minimum', used.decimals) : 0n
  if (used && !weighted && minToken === 0n) errors.minimum ??= 'Enter an amount above 0.'
  const quorum = amount('quorum', weighted ? (used?.decimals ?? 18) : 0)

  if (Object.values(errors).some(Boolean)) return { errors }
  const { method, chainId, visibility } = form
  const source = used?.hasCheckpoints && form.delegated ? 'checkpoints' : 'balance'
  const power = { chainId, token: used?.address, source, weighted, minToken } as const
  return { errors, draft: { question, description, answers, method, quorum, endTime, visibility, ...power } }
}
