import { parseAmount } from '../../chain/amount.ts'
import { fieldReader } from './field-reader.ts'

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
  /** Absent or empty for a fifth of the voting period, up to a day. */
  voteExtension?: Span
  /** A percentage. */
  quorum: string
  /** Whole tokens. */
  proposalThreshold: string
}

/** The factory's `Rules`. */
export interface GovernorSettings {
  votingPeriod: number
  executionDelay: number
  voteExtension: number
  quorumBps: number
  proposalThreshold: bigint
}

export type GovernorErrors = Partial<Record<keyof GovernorForm, string>>

/** What the contract allows, with the spans in minutes and days. */
export const bounds = {
  votingPeriod: { leastMinutes: 1, mostDays: 90 },
  executionDelay: { leastMinutes: 0, mostDays: 30 },
  voteExtension: { leastMinutes: 1, mostDays: 7 },
  mostQuorumBps: 5000,
}

const minutesPerDay = 1440
const secondsPerDay = 86_400
/** At Ethereum's 12 seconds a block. */
const usualBlocksPerDay = 7200

/** How many ticks of this length make a day, within what the contract accepts. */
export function ticksPerDayOf(tickMs: number): number {
  return Math.min(864_000, Math.max(minutesPerDay, Math.round((secondsPerDay * 1000) / tickMs)))
}

export function defaultGovernorForm(clock: Clock = 'timestamp'): GovernorForm {
  const days = (count: number): Span =>
    clock === 'block'
      ? { count: String(count * usualBlocksPerDay), unit: 'blocks' }
      : { count: String(count), unit: 'days' }
  return { votingPeriod: days(5), executionDelay: days(2), quorum: '10', proposalThreshold: '1' }
}

/** A number of ticks as the form shows it. Seconds are rounded up to a whole minute. */
export function toSpan(ticks: number, clock: Clock): Span {
  if (clock === 'block') return { count: String(ticks), unit: 'blocks' }
  const unit = (['days', 'hours'] as const).find((name) => ticks % Number(ticksIn[name]) === 0) ?? 'minutes'
  return { count: String(Math.ceil(ticks / Number(ticksIn[unit]))), unit }
}

function readHundredths(text: string, advice: string): bigint {
  try {
    return parseAmount(text, 2)
  } catch {
    throw new Error(advice)
  }
}

function dayOf({ unit }: Span, ticksPerDay?: number): number {
  return ticksPerDay ?? (unit === 'blocks' ? usualBlocksPerDay : secondsPerDay)
}

/** In ticks. Throws a sentence for the field. */
export function readSpan(
  span: Span,
  { leastMinutes, mostDays }: typeof bounds.votingPeriod,
  ticksPerDay?: number,
): number {
  const { count, unit } = span
  const advice = `Enter a number of ${unit}${leastMinutes > 0 ? ' above 0' : ', or 0 for none'}.`
  const hundredths = readHundredths(count, advice) * ticksIn[unit]
  if (hundredths % 100n !== 0n) throw new Error(`Enter a whole number of ${unit}.`)
  const ticks = Number(hundredths / 100n)
  const day = dayOf(span, ticksPerDay)
  const least = Math.floor(day / minutesPerDay) * leastMinutes
  const inBlocks = (limit: number): string => (unit === 'blocks' ? ` (${limit.toLocaleString()} blocks)` : '')
  if (ticks < least) throw new Error(ticks === 0 ? advice : `The contract needs at least a minute${inBlocks(least)}.`)
  if (ticks > mostDays * day)
    throw new Error(`The contract allows at most ${mostDays} days${inBlocks(mostDays * day)}.`)
  return ticks
}

/** In hundredths of a percent. Throws a sentence for the field. */
export function readQuorum(text: string): number {
  const advice = 'Enter a percentage from 0 to 50, with at most two decimals. More could lock the treasury.'
  const bps = readHundredths(text.replace(/%\s*$/, ''), advice)
  if (bps > bounds.mostQuorumBps) throw new Error(advice)
  return Number(bps)
}

function readExtension(form: GovernorForm, period: number | undefined, ticksPerDay?: number): number {
  if (!form.voteExtension?.count.trim()) {
    const day = dayOf(form.votingPeriod, ticksPerDay)
    return Math.min(day, Math.max(Math.floor(day / minutesPerDay), Math.floor((period ?? 0) / 5)))
  }
  const ticks = readSpan(form.voteExtension, bounds.voteExtension, ticksPerDay)
  if (period !== undefined && ticks > period) throw new Error('Enter no more than the voting period.')
  return ticks
}

/**
 * Gives the settings, or a sentence for each field that is wrong. `most` is the most tokens that can ever exist, and
 * `ticksPerDay` matters only for a token that counts blocks.
 */
export function readGovernorForm(
  form: GovernorForm,
  { decimals, most, ticksPerDay }: { decimals: number; most?: bigint; ticksPerDay?: number },
): { settings?: GovernorSettings; errors: GovernorErrors } {
  const { errors, field } = fieldReader<keyof GovernorForm>()
  const period = field('votingPeriod', () => readSpan(form.votingPeriod, bounds.votingPeriod, ticksPerDay))
  const delay = field('executionDelay', () => readSpan(form.executionDelay, bounds.executionDelay, ticksPerDay))
  const settings = {
    votingPeriod: period ?? 0,
    executionDelay: delay ?? 0,
    voteExtension: field('voteExtension', () => readExtension(form, period, ticksPerDay)) ?? 0,
    quorumBps: field('quorum', () => readQuorum(form.quorum)) ?? 0,
    proposalThreshold: field('proposalThreshold', () => parseAmount(form.proposalThreshold, decimals)) ?? 0n,
  }
  if (most !== undefined && settings.proposalThreshold > most) {
    errors.proposalThreshold = 'This is more than the whole supply, so nobody could ever propose.'
  }
  return Object.keys(errors).length > 0 ? { errors } : { settings, errors }
}
