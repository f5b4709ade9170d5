import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Entry, History } from '../../waku/channel/channel.ts'
import { count } from '../count.ts'
import type { Tally } from '../methods/tally.ts'
import { verdictOf } from '../protocol/contract-signatures.ts'
import type { Poll } from '../protocol/poll.ts'
import { omissionId, type PollEntry } from '../protocol/verify.ts'
import { findBasis, listWitnesses, wouldMatter, type Mark, type Source, type Witness } from './basis.ts'
import { isAmendedBy, isOnARoll, isSigned, sortCertificates } from './certificates.ts'
import type { AssembledCertificate, Certificates, PageEntry } from './certificates.ts'
import { findObjections, type Objection } from './dispute.ts'
import { isUndecided, partitionBallots, supersedes } from './eligibility.ts'
import type { BallotEntry, ChainReads, Counted, Excluded } from './eligibility.ts'
import { isTimely, judgeHistory, type HistoryJudgement } from './history.ts'
import { hasElectorate } from '../../chain/power/sources.ts'
import { RunningCount, type Deadline } from './running-count.ts'
import { applyOpenings, type SealState, type Unsealing } from './unsealing.ts'
import { findWithdrawal, type WithdrawalEntry } from './withdrawn.ts'

/** `witnessed`: a named witness stands in for the author. With only a partial certificate, a poll is `closed`. */
export type Phase = 'open' | 'closed' | 'certified' | 'witnessed' | 'disputed'

/** A reason why the numbers may not be the whole truth. See `isPassing` for those that end by themselves. */
export interface IncompleteReason {
  kind:
    | HistoryJudgement['gaps'][number]
    | 'chain'
    | 'rpcs'
    | 'missing'
    | 'partial'
    | 'unseen'
    | 'contested'
    | 'sealed'
    | 'unsealing'
    | 'withdrawal'
  count?: number
  cause?: string
}

export interface Result {
  phase: Phase
  /** Empty when the result is complete. */
  doubts: IncompleteReason[]
  counted: Counted[]
  excluded: Excluded[]
  tally: Tally
  /** How many ballots count. */
  ballots: number
  /** The total weight of the counted ballots. */
  turnout: bigint
  /** This browser has every ballot that was stored in time. */
  wholeHistory: boolean
  /** The certificate or witness statement that the count is compared with. */
  record?: AssembledCertificate
  /** All the author's certificates, the latest first, and then the named witnesses' statements. */
  trusted: AssembledCertificate[]
  /** The author's earlier certificates that the latest contradicts or adds to. */
  amendedFrom: AssembledCertificate[]
  witnesses: Witness[]
  /** Empty when the result rests on nobody's word. */
  restsOn: Source[]
  /** By digest. */
  marks: Map<string, Mark>
  objections: Objection[]
  /** Valid ballots that somebody says were left out, where this browser cannot tell whether they were in time. */
  contested: BallotEntry[]
  /** Something claims to be a trusted certificate, and the chain could not be asked whether it is. */
  uncheckedRecord: boolean
  /** In a sealed poll. */
  seal?: SealState
  /** The author withdrew the poll in time, so it decides nothing. */
  withdrawal?: WithdrawalEntry
  /** The author says so, and this browser cannot tell whether that was in time. */
  claimedWithdrawal?: WithdrawalEntry
}

export interface Evidence {
  poll: Poll
  /** A running count spares the work that was done for an earlier result. */
  entries: Iterable<Entry<PollEntry>> | RunningCount
  chainReads: ChainReads
  /** Whether the poll's block is on the chain. Absent while that is being checked. */
  snapshot?: ReadResult<unknown>
  history: History
  now: number
  /** The witnesses that the site's configuration names. */
  namedWitnesses: readonly string[]
  /** How many Store nodes have been read. */
  storeNodes: number
  unsealing?: Unsealing
}

export function isPassing({ kind, cause }: IncompleteReason): boolean {
  return kind === 'loading' || kind === 'settling' || kind === 'unsealing' || (kind === 'sealed' && !cause)
}

/** Whether this browser may sign its count as whole, for the author or for a witness. */
export function mayAttest({ phase, wholeHistory, doubts, withdrawal }: Result): boolean {
  return phase !== 'open' && !withdrawal && wholeHistory && doubts.every(({ kind }) => kind === 'missing')
}

/**
 * Anyone can write a ballot in a contract wallet's name, so one that cannot be checked raises a doubt only if something
 * speaks for it: the wallet accepts it today, a trusted roll lists it, or nobody who could check has signed a count.
 */
function dismissUnconfirmed(
  { chainReads, snapshot }: Evidence,
  { counted, excluded }: { counted: Counted[]; excluded: Excluded[] },
  { record, trusted }: Certificates,
): Excluded[] {
  if (!excluded.some((one) => isUndecided(one) && !one.entry.value.ecdsa)) return excluded
  const countedBy = new Map(counted.map(({ entry: { value } }) => [value.voter, value]))
  const hasWholeCount = record !== undefined && !record.certificate.partial
  return excluded.map((one) => {
    const { id, value } = one.entry
    const verdict = chainReads.contractSignatures.get(id)
    const cannotCheck = verdict ? verdictOf(verdict) === undefined : snapshot?.known === false
    if (!isUndecided(one) || value.ecdsa || !cannotCheck) return one
    const rival = countedBy.get(value.voter)
    const isListed = rival?.digest !== value.digest && isOnARoll(trusted, value.digest)
    const mayBeReal = isListed || (!rival?.ecdsa && (verdict?.today ?? !hasWholeCount))
    return mayBeReal ? one : { entry: one.entry, why: 'unconfirmed' }
  })
}

function chainDoubts({ poll, snapshot, chainReads }: Evidence, excluded: Excluded[]): IncompleteReason[] {
  if (chainReads.disagreement) return [{ kind: 'rpcs', cause: chainReads.disagreement }]
  const unknown = excluded.filter(({ why }) => why === 'unknown')
  const waiting = excluded.some(({ why }) => why === 'checking')
  const blockMatters = hasElectorate(poll) || waiting
  if (blockMatters && snapshot?.known === false) return [{ kind: 'chain', cause: snapshot.cause }]
  if (unknown[0]) return [{ kind: 'chain', count: unknown.length, cause: unknown[0].cause }]
  return waiting || (blockMatters && !snapshot) ? [{ kind: 'loading' }] : []
}

/** Of the ballots that were sent again as omitted, each voter's latest that would count if it had been in time. */
function findContested({ poll, chainReads }: Evidence, claimed: BallotEntry[], counted: Counted[]): BallotEntry[] {
  if (claimed.length === 0) return []
  const countedBy = new Map(counted.map(({ entry: { value } }) => [value.voter, value]))
  return partitionBallots(poll, claimed, chainReads, () => true)
    .counted.map(({ entry }) => entry)
    .filter(({ value }) => !countedBy.has(value.voter) || supersedes(value, countedBy.get(value.voter)!))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
}

const noDeadline: Deadline = { key: 'open', inTime: () => true }

/** Only a browser that saw all of it can know that a ballot was late. Others take a trusted signer's word. */
function deadlineOf(poll: Poll, { knowsDeadline }: HistoryJudgement, trusted: AssembledCertificate[]): Deadline {
  const rolls = knowsDeadline ? [] : trusted
  return {
    key: JSON.stringify(rolls.map(({ pages }) => pages.map(({ id }) => id))),
    inTime: (entry) => isTimely(poll, entry) || isOnARoll(rolls, entry.value.digest),
  }
}

function phaseOf(record: AssembledCertificate | undefined, objections: Objection[]): Phase {
  if (objections.length > 0) return 'disputed'
  if (!record || record.certificate.partial) return 'closed'
  return record.certificate.witness ? 'witnessed' : 'certified'
}

/** The whole state of a poll, as a function of a set of messages, the chain's answers and the time. */
export function computeResult(evidence: Evidence): Result {
  const { poll, chainReads, now, namedWitnesses } = evidence
  const running = evidence.entries instanceof RunningCount ? evidence.entries : new RunningCount(poll, evidence.entries)
  const { others } = running
  const pages = [...others.values()].filter((entry): entry is PageEntry => entry.value.kind === 'certificate')
  const open = now <= poll.endTime
  const history = judgeHistory(poll, evidence.history, others.get('opening'), now)
  const certificates = sortCertificates(poll, open ? [] : pages, chainReads, namedWitnesses)
  const { record, trusted, authors } = certificates

  const partition = running.update(chainReads, open ? noDeadline : deadlineOf(poll, history, trusted))
  const unsealing = (!open && evidence.unsealing) || { openings: new Map() }
  const { counted, seal } = poll.seal ? applyOpenings(partition.counted, unsealing) : { ...partition, seal: undefined }
  const isUnsealing = seal !== undefined && seal.unchecked > 0
  const excluded = dismissUnconfirmed(evidence, partition, certificates)
  const tally = seal ? count(poll.method, poll.answers.length, counted) : running.tally.count(counted)
  const own = { counted, excluded, tally, history, isUnsealing }

  const { objections, missing } = findObjections(certificates, own)
  const witnesses = listWitnesses(certificates, own)
  const compareNodes =
    !open && !isUnsealing && evidence.storeNodes > 1 && history.gaps.every((gap) => gap === 'forgotten')
  const basis = open
    ? { restsOn: [], marks: new Map<string, Mark>() }
    : findBasis(poll, own, certificates, { wholeHistory: history.whole, compareNodes })
  const claimed = history.knowsDeadline || history.loading ? [] : excluded
  const contested = findContested(
    evidence,
    claimed.filter(({ entry, why }) => why === 'late' && others.has(omissionId(entry.id))).map(({ entry }) => entry),
    counted,
  )

  // A record stands in for the history that the nodes have forgotten, and a partial one says that it cannot.
  const doubts: IncompleteReason[] = history.gaps
    .filter((gap) => !record || gap !== 'forgotten')
    .map((kind) => ({ kind }))
  if (record?.certificate.partial && !history.whole) doubts.push({ kind: 'partial' })
  if (missing > 0) doubts.push({ kind: 'missing', count: missing })
  const onAuthorsWordAlone = record && !record.certificate.partial && !witnesses.some((one) => one.named && one.agrees)
  if (onAuthorsWordAlone) {
    const unseen = history.watchedClose ? counted.filter(({ entry }) => !isTimely(poll, entry)).length : 0
    if (unseen > 0) doubts.push({ kind: 'unseen', count: unseen })
    // A late voter can claim to have been left out, so the claim costs the result its winner only where it matters.
    if (missing === 0 && !isUnsealing && wouldMatter(poll, contested, own)) {
      doubts.push({ kind: 'contested', count: contested.length })
      for (const entry of contested) objections.push({ kind: 'contested', entry })
    }
  }
  if (isUnsealing && !open) {
    doubts.push(seal.signature ? { kind: 'unsealing', count: seal.unchecked } : { kind: 'sealed', cause: seal.cause })
  }
  const { mayBeWithdrawn, ...withdrawals } = findWithdrawal(poll, others.values(), chainReads, { open, history })
  // A witness signs no roll for a poll that may have been withdrawn.
  if (mayBeWithdrawn && !witnesses.some(({ named }) => named)) doubts.push({ kind: 'withdrawal' })
  for (const doubt of chainDoubts(evidence, excluded)) {
    if (!doubts.some(({ kind }) => kind === doubt.kind)) doubts.push(doubt)
  }

  const mayBeTrusted = (page: PageEntry): boolean => {
    const verdict = chainReads.contractSignatures.get(page.value.checkId)
    const { witness } = page.value.certificate
    const isUnchecked = !isSigned(page, chainReads) && !verdict?.known && verdict?.today !== false
    return isUnchecked && (!witness || namedWitnesses.includes(witness))
  }
  return {
    phase: open ? 'open' : phaseOf(record, objections),
    doubts,
    counted,
    excluded,
    tally,
    ballots: counted.length - (seal?.spoiled ?? 0),
    turnout: seal ? counted.reduce((sum, { weight }) => sum + weight, 0n) : running.tally.turnout,
    wholeHistory: history.whole,
    record,
    trusted,
    amendedFrom: authors.filter(({ certificate }) => isAmendedBy(certificate, authors[0]!.certificate)),
    witnesses,
    ...basis,
    objections,
    contested,
    uncheckedRecord: !open && !record && pages.some(mayBeTrusted),
    seal,
    ...withdrawals,
  }
}
