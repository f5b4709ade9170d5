import { parseAmount } from '../../chain/amount.ts'

/** What a token's checkpoints count: seconds or blocks. */
export type Clock = 'timestamp' | 'block'

const ticksIn = { minutes: 60n, hours: 3600n, days: 86_400n, blocks: 1n }

export interface Span {
  count: string
  unit: keyof typeof ticksIn
}

/** The rules of a voting contract, as typed. */
export interface GovernorForm {
  votingPeriod: Span
  executionDelay: Span
  /** A percentage. */
  quorum: string
  /** Whole tokens. */
  proposalThreshold: string
}

/** The factory's struct of the same name. */
export interface GovernorSettings {
  votingPeriod: number
  executionDelay: number
  quorumBps: number
  proposalThreshold: bigint
}

export type GovernorErrors = Partial<Record<keyof GovernorForm, string>>

export function defaultGovernorForm(clock: Clock = 'timestamp'): GovernorForm {
  // At Ethereum's 12 seconds a block, the two are the same.
  const days = (count: number): Span =>
    clock === 'block' ? { count: String(count * 7200), unit: 'blocks' } : { count: String(count), unit: 'days' }
  return { votingPeriod: days(5), executionDelay: days(2), quorum: '10', proposalThreshold: '1' }
}

function readHundredths(text: string, advice: string): bigint {
  try {
    return parseAmount(text, 2)
  } catch {
    throw new Error(advice)
  }
}

function readSpan({ count, unit }: Span, least: bigint): number {
  const advice = `Enter a number of ${unit}${least > 0n ? ' above 0' : ', or 0 for none'}.`
  const hundredths = readHundredths(count, advice) * ticksIn[unit]
  if (hundredths % 100n !== 0n) throw new Error(`Enter a whole number of ${unit}.`)
  const ticks = hundredths / 100n
  if (ticks < least) throw new Error(advice)
  if (ticks >= 2n ** 32n) throw new Error('This is longer than the contract allows. Enter a smaller number.')
  return Number(ticks)
}

function readQuorum(text: string): number {
  const advice = 'Enter a percentage from 0 to 100, with at most two decimals.'
  const bps = readHundredths(text.replace(/%\s*$/, ''), advice)
  if (bps > 10_000n) throw new Error(advice)
  return Number(bps)
}

/** Gives the settings, or a sentence for each field that is wrong. `most` is the most tokens that can ever exist. */
export function readGovernorForm(
  form: GovernorForm,
  token: { decimals: number; most?: bigint },
): { settings?: GovernorSettings; errors: GovernorErrors } {
  const errors: GovernorErrors = {}
  function field<T>(name: keyof GovernorForm, read: () => T, fallback: T): T {
    try {
      return read()
    } catch (error) {
      errors[name] = (error as Error).message
      return fallback
    }
  }
  const settings = {
    votingPeriod: field('votingPeriod', () => readSpan(form.votingPeriod, 1n), 0),
    executionDelay: field('executionDelay', () => readSpan(form.executionDelay, 0n), 0),
    quorumBps: field('quorum', () => readQuorum(form.quorum), 0),
    proposalThreshold: field('proposalThreshold', () => parseAmount(form.proposalThreshold, token.decimals), 0n),
  }
  if (token.most !== undefined && settings.proposalThreshold > token.most) {
    errors.proposalThreshold = 'This is more than the whole supply, so nobody could ever propose.'
  }
  return Object.keys(errors).length > 0 ? { errors } : { settings, errors }
}
