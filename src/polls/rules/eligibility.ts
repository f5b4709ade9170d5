import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Entry } from '../../waku/channel/channel.ts'
import type { BallotTerms } from '../protocol/ballot.ts'
import { choiceProblem } from '../count.ts'
import { verdictOf, type SignatureVerdict } from '../protocol/contract-signatures.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { DecodedBallot } from '../protocol/verify.ts'
import { hasElectorate } from '../../chain/power/sources.ts'

export type BallotEntry = Entry<DecodedBallot>

/** What the chain has said so far. A question that is absent has not been answered yet. */
export interface ChainReads {
  /** By voter. */
  power: ReadonlyMap<string, ReadResult<bigint>>
  /** Whether a contract wallet accepts a signature, by the id of its check. */
  contractSignatures: ReadonlyMap<string, SignatureVerdict>
  /** Set when two RPCs have given different power. It is a sentence that names both. */
  disagreement?: string
}

export const exclusions = {
  signature: 'The signature is not the voter’s, or was made for another poll or chain.',
  choice: 'The choice is not one that this poll offers.',
  amount: 'The amount does not fit this poll.',
  power: 'The amount is above the voter’s power.',
  minimum: 'The voter held less than the minimum.',
  early: 'It was signed before the poll opened.',
  late: 'The network did not store it before the poll closed.',
  replaced: 'The voter changed their vote later.',
  unconfirmed: 'It is in a contract wallet’s name, and that wallet has not been seen to accept it.',
  unknown: 'It could not be checked against the chain.',
  checking: 'It is being checked against the chain.',
} as const

export const spoiledWords = 'It is spoiled: its lock does not open to a valid choice that the voter signed.'

export type Exclusion = keyof typeof exclusions

export interface Counted {
  entry: BallotEntry
  choice: number[]
  weight: bigint
  /** The key that opened a sealed ballot. */
  key?: string
  /** A sealed ballot that opened to junk. It has no weight. */
  spoiled?: boolean
}

export interface Excluded {
  entry: BallotEntry
  why: Exclusion
  cause?: string
}

export function isUndecided({ why }: Excluded): boolean {
  return why === 'unknown' || why === 'checking'
}

/** What is wrong with a ballot on its face. */
export function formProblem(poll: PollTerms, { choice, amount, timestamp }: BallotTerms): Exclusion | undefined {
  if (timestamp < (poll.startTime ?? 0)) return 'early'
  if (!poll.seal && choiceProblem(poll.method, poll.answers.length, choice)) return 'choice'
  return amount > 0n === poll.weighted ? undefined : 'amount'
}

export function powerProblem(poll: PollTerms, amount: bigint, power: bigint): Exclusion | undefined {
  if (poll.weighted) return amount > power ? 'power' : undefined
  return power < poll.minToken ? 'minimum' : undefined
}

export function weightOf(poll: PollTerms, { amount }: BallotTerms): bigint {
  return poll.weighted ? amount : 1n
}

/** Of one voter's two ballots, the later signed time wins, then the larger digest. */
export function supersedes(
  a: { timestamp: number; digest: string },
  b: { timestamp: number; digest: string },
): boolean {
  return a.timestamp === b.timestamp ? a.digest > b.digest : a.timestamp > b.timestamp
}

/** Why a ballot does not count, whatever other ballots its voter has. */
export function exclude(
  poll: PollTerms,
  entry: BallotEntry,
  chainReads: ChainReads,
  inTime: boolean,
): Excluded | undefined {
  const ballot = entry.value
  const verdict = ballot.ecdsa ? undefined : chainReads.contractSignatures.get(entry.id)
  const signed = ballot.ecdsa || verdictOf(verdict)
  if (signed === false) return { entry, why: 'signature' }
  const flaw = formProblem(poll, ballot) ?? (inTime ? undefined : 'late')
  if (flaw) return { entry, why: flaw }

  const power = hasElectorate(poll) ? chainReads.power.get(ballot.voter) : undefined
  const lack = power?.known ? powerProblem(poll, ballot.amount, power.value) : undefined
  if (lack) return { entry, why: lack }
  if (!signed && verdict?.known === false) return { entry, why: 'unknown', cause: verdict.cause }
  if (power?.known === false) return { entry, why: 'unknown', cause: power.cause }
  if (!signed || (hasElectorate(poll) && !power)) return { entry, why: 'checking' }
  return undefined
}

/** Picks each voter's one ballot. Only a valid ballot can replace another, and the order of `entries` is irrelevant. */
export function partitionBallots(
  poll: PollTerms,
  entries: Iterable<BallotEntry>,
  chainReads: ChainReads,
  inTime: (entry: BallotEntry) => boolean,
): { counted: Counted[]; excluded: Excluded[] } {
  const latest = new Map<string, BallotEntry>()
  const excluded: Excluded[] = []
  for (const entry of entries) {
    const exclusion = exclude(poll, entry, chainReads, inTime(entry))
    if (exclusion) {
      excluded.push(exclusion)
      continue
    }
    const rival = latest.get(entry.value.voter)
    // A contract wallet can have several signatures for one ballot. They are one ballot.
    const twin = rival?.value.digest === entry.value.digest
    const wins = !rival || (twin ? entry.id < rival.id : supersedes(entry.value, rival.value))
    if (wins) latest.set(entry.value.voter, entry)
    if (rival) excluded.push({ entry: wins ? rival : entry, why: 'replaced' })
  }
  const counted: Counted[] = []
  for (const entry of latest.values()) {
    counted.push({ entry, choice: entry.value.choice, weight: weightOf(poll, entry.value) })
  }
  return { counted, excluded }
}
