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
import type { SourceDraft } from '../../chain/power/source-token.ts'
import { firstRoundFrom, type Beacon } from '../../chain/beacon/beacon.ts'
import { sumDecimals } from '../../chain/power/sources.ts'
import type { Units } from '../../ui/format/token-amount.ts'
import { needsVersion2, sealDelayMs, type Seal } from '../protocol/version2.ts'

export interface ResolvedSource {
  source: SourceDraft
  symbol: string
}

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
  /** Empty or absent for a poll that opens at once. */
  opens?: string
  closes: string
  sealed?: boolean
  visibility: PollTerms['visibility']
}

/** A poll, less what is known only at the moment of signing. */
export type PollDraft = Omit<
  PollTerms,
  'app' | 'owner' | 'timestamp' | 'block' | 'blockHash' | 'timepoint' | 'keyHash' | 'sources'
> & { sources?: SourceDraft[] }

export type FormErrors = Partial<Record<keyof PollForm, string>>

/** What a poll that is not simple needs beyond its form. */
export interface FormExtras {
  /** These take the place of the form's token. */
  sources?: ResolvedSource[]
  /** The beacon that a sealed poll uses. */
  beacon?: Beacon
}

/** Every ballot is padded to hold a reason of this size, so more would make a large poll slow to load. */
const sealedReasonBytes = 280
const votes = { symbol: 'votes', decimals: 0 }

function sealFor({ hash, publicKey, genesisTime, period }: Beacon, endTime: number): Seal {
  const beacon = { hash, publicKey, genesisTime, period }
  return { ...beacon, round: firstRoundFrom(beacon, endTime + sealDelayMs), reasonBytes: sealedReasonBytes }
}

/** A sum keeps its sources' symbol only where it is a plain amount of that token. */
function unitsOf(sources: ResolvedSource[]): Units {
  const isPlain = sources.every(({ source, symbol }) => source.multiplier === '1' && symbol === sources[0]!.symbol)
  return {
    symbol: isPlain ? sources[0]!.symbol : votes.symbol,
    decimals: sumDecimals(sources.map(({ source }) => source)),
  }
}

export function cleanLine(text: string): string {
  return text.toWellFormed().replace(/\s+/g, ' ').replace(hiddenCharacters, '').trim()
}

/** `token` is what the form's address turned out to be. */
export function readForm(
  form: PollForm,
  token: Token | undefined,
  now: number,
  { sources, beacon }: FormExtras = {},
): { draft?: PollDraft; errors: FormErrors } {
  const question = cleanLine(form.question)
  const description = form.description.toWellFormed().trim()
  const answers = form.answers.map(cleanLine).filter(Boolean)
  const endTime = new Date(form.closes).getTime()
  const startTime = form.opens ? new Date(form.opens).getTime() : undefined
  const summed = form.electorate === 'anyone' ? undefined : sources
  const plain = form.electorate === 'anyone' || summed ? undefined : token
  const used = summed ? unitsOf(summed) : plain
  const weighted = form.electorate === 'weighted'
  const errors: FormErrors = {
    question: lineProblem('The question', question, limits.question),
    description: descriptionProblem(description),
    answers: answers.length < 2 ? 'Give at least two answers.' : answersProblem(answers),
    closes: endTime > now && endTime <= latestTime ? undefined : 'Choose a time in the future.',
    opens:
      startTime === undefined || (startTime > now && startTime < endTime)
        ? undefined
        : 'Choose a time in the future, before the close.',
    sealed: form.sealed && !beacon ? 'This site names no beacon, so it cannot seal ballots.' : undefined,
    token: form.electorate !== 'anyone' && !used ? 'Enter the address of the token whose holders vote.' : undefined,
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
  const source = plain?.hasCheckpoints && form.delegated ? 'checkpoints' : 'balance'
  const power = { chainId, token: plain?.address, source, weighted, minToken } as const
  const added = {
    startTime,
    sources: summed?.map(({ source }) => source),
    seal: form.sealed ? sealFor(beacon!, endTime) : undefined,
  }
  const { symbol, decimals } = used ?? votes
  const version2 = needsVersion2(added) && { ...added, units: { symbol, decimals } }
  return {
    errors,
    draft: { question, description, answers, method, quorum, endTime, visibility, ...power, ...version2 },
  }
}
