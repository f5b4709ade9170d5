import type { Entry, History } from '../../waku/channel/channel.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { omissionId, type PollEntry } from '../protocol/verify.ts'
import { isOnARoll, isSigned, type PageEntry } from './certificates.ts'
import { exclude, isUndecided, supersedes, type BallotEntry, type ChainReads } from './eligibility.ts'
import { isTimely, settlingMs } from './history.ts'
import type { Result } from './result.ts'
import { unsealingEntries } from './keep-alive.ts'

/**
 * How many entries of each kind stay when a poll is sifted. A kind is sifted once it has twice as many. Each has its own
 * allowance, so that a flood of one kind pushes out nothing of another.
 */
export const allowances = {
  /** Ballots that can never count. Some stay, to be listed with their reason. */
  invalid: 200,
  unconfirmed: 200,
  /** Late or replaced ballots, which a certificate may yet list. */
  spare: 5000,
  forgedPage: 2,
  uncheckedPage: 30,
  /** Pages signed by witnesses that the site does not name. */
  witnessPage: 25,
  /** Beacon signatures, pages of keys and withdrawals, other than those in use. */
  beacon: 100,
  keys: 25,
  withdrawal: 20,
}

interface Candidate {
  id: string
  kind: keyof typeof allowances
  /** Within a kind, the highest stay. */
  worth: number
}

interface Holdings {
  poll: PollTerms
  entries: ReadonlyMap<string, Entry<PollEntry>>
  result: Result
  chainReads: ChainReads
  namedWitnesses: readonly string[]
  /** The ids of the pages and withdrawals that the chain is about to be asked about. */
  awaiting: ReadonlySet<string>
}

/**
 * The ids of the pages and withdrawals in a contract wallet's name that the chain has not answered about. Until it
 * has, nothing tells the real one from a flood of forgeries, so all of them stay.
 */
export function awaitingAnswer(entries: Holdings['entries'], chainReads: ChainReads): Set<string> {
  const ids = new Set<string>()
  for (const { id, value } of entries.values()) {
    if ((value.kind !== 'certificate' && value.kind !== 'withdrawal') || value.ecdsa) continue
    if (!chainReads.contractSignatures.has(value.kind === 'certificate' ? value.checkId : id)) ids.add(id)
  }
  return ids
}

/** A voter's last timely ballot counts again if the one that replaced it is never stored. */
function fallbackBallots({ poll, result }: Holdings): Set<BallotEntry> {
  const unsure = new Set(result.counted.flatMap(({ entry }) => (isTimely(poll, entry) ? [] : entry.value.voter)))
  const latest = new Map<string, BallotEntry>()
  for (const { entry, why } of result.excluded) {
    if (why !== 'replaced' || !unsure.has(entry.value.voter) || !isTimely(poll, entry)) continue
    const rival = latest.get(entry.value.voter)
    if (!rival || supersedes(entry.value, rival.value)) latest.set(entry.value.voter, entry)
  }
  return new Set(latest.values())
}

function ballotCandidates(holdings: Holdings): Candidate[] {
  const { poll, entries, result, chainReads } = holdings
  const fallbacks = fallbackBallots(holdings)
  const contested = new Set(result.contested)
  return result.excluded.flatMap((excluded): Candidate | [] => {
    const { entry, why } = excluded
    const { id, value } = entry
    if (isUndecided(excluded) || fallbacks.has(entry)) return []
    if (why === 'unconfirmed') return { id, kind: 'unconfirmed', worth: 0 }
    const isGenuine = why !== 'signature' && (value.ecdsa || chainReads.contractSignatures.get(id)?.known === true)
    if (isGenuine && isOnARoll(result.trusted, value.digest)) return []
    const flaw = why === 'replaced' ? undefined : exclude(poll, entry, chainReads, true)
    if (flaw && !isUndecided(flaw)) return { id, kind: 'invalid', worth: Number(isGenuine) }
    // Of the claims that a ballot was left out, the heaviest stay.
    if (contested.has(entry)) return { id, kind: 'spare', worth: 4 + Number(value.amount) }
    return { id, kind: 'spare', worth: Number(isGenuine) + Number(!flaw) + Number(entries.has(omissionId(id))) }
  })
}

function pageCandidates({ entries, result, chainReads, namedWitnesses }: Holdings): Candidate[] {
  const agreeing = new Set(result.witnesses.flatMap(({ agrees, statement }) => (agrees ? statement.pages : [])))
  const candidates: Candidate[] = []
  for (const entry of entries.values()) {
    if (entry.value.kind !== 'certificate') continue
    const page = entry as PageEntry
    const { id, value } = page
    const { witness } = value.certificate
    const verdict = chainReads.contractSignatures.get(value.checkId)
    const signed = isSigned(page, chainReads)
    if (!signed && (verdict?.known || verdict?.today === false)) candidates.push({ id, kind: 'forgedPage', worth: 0 })
    else if (witness && !namedWitnesses.includes(witness)) {
      candidates.push({ id, kind: 'witnessPage', worth: Number(agreeing.has(page)) + Number(value.page === 0) })
    } else if (!signed && !verdict?.today) candidates.push({ id, kind: 'uncheckedPage', worth: 0 })
  }
  return candidates
}

function otherCandidates({ entries, result, chainReads }: Holdings): Candidate[] {
  const candidates: Candidate[] = []
  for (const { id, value } of entries.values()) {
    if (value.kind === 'beacon' || value.kind === 'keys') candidates.push({ id, kind: value.kind, worth: 0 })
    else if (value.kind === 'withdrawal') {
      const verdict = chainReads.contractSignatures.get(id)
      const isAccepted = value.ecdsa || (verdict?.known ? verdict.value : verdict?.today)
      candidates.push({ id, kind: value.kind, worth: isAccepted === undefined ? 1 : 2 * Number(isAccepted) })
    }
  }
  if (candidates.length <= allowances.withdrawal) return candidates
  const inUse = new Set([...unsealingEntries(result), result.withdrawal].map((entry) => entry?.id))
  return candidates.filter(({ id }) => !inUse.has(id))
}

/** The ids of the entries to drop. None is still being checked, or is of a ballot that counts or is on a trusted roll. */
export function chooseJunk(holdings: Holdings): string[] {
  const all = [...ballotCandidates(holdings), ...pageCandidates(holdings), ...otherCandidates(holdings)]
  const byKind = Map.groupBy(
    all.filter(({ id }) => !holdings.awaiting.has(id)),
    ({ kind }) => kind,
  )
  return [...byKind].flatMap(([kind, candidates]) => {
    if (candidates.length <= 2 * allowances[kind]) return []
    // The sort is stable, so among equals those that came first stay.
    const surplus = candidates.sort((a, b) => b.worth - a.worth).slice(allowances[kind])
    return surplus.flatMap(({ id }) => (holdings.entries.has(omissionId(id)) ? [id, omissionId(id)] : id))
  })
}

/**
 * Until a contract wallet approves its ballot on-chain, nothing tells that ballot from a forgery, so a flood can push it
 * out. A reader that sifted a flood while the poll was open therefore reads the topic again: before the nodes forget
 * the ballot, and after the close. `lastRead` is the time up to which it last did so.
 */
export function isRereadingDue(
  { endTime }: PollTerms,
  { completeTo, watchedFrom = Infinity }: Pick<History, 'completeTo' | 'watchedFrom'>,
  { lastRead, retentionMs }: { lastRead: number; retentionMs: number },
): boolean {
  const settled = endTime + settlingMs
  if (watchedFrom > settled || lastRead >= settled || completeTo > settled + retentionMs) return false
  return completeTo >= Math.min(settled, lastRead + retentionMs / 4)
}

/** Whether a poll holds as many refused ballots as a flood leaves behind. */
export function showsFlood({ excluded }: Result): boolean {
  const refused = excluded.filter((one) => !isUndecided(one) && one.why !== 'late' && one.why !== 'replaced')
  return refused.length >= allowances.unconfirmed
}
