import { chunked } from '../../async/chunk.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import type { Support, Vote } from '../../contracts/ballots.ts'
import type { ProposalRef } from '../protocol/link.ts'
import { sumVotes } from '../rules/outcome.ts'
import { readOrigin } from './governor.ts'
import { readSummary, type Summary } from './reads.ts'

export interface CommittedVote extends Vote {
  /** The voter's number with a governor of version 2. */
  number?: number
}

type Row = [voter: string, support: bigint, amount: bigint]

const votesPerCall = 500
const groupSize = 128
const groupsPerCall = 1000
/** Over three million voters. It bounds the work that an RPC can ask for. */
const mostGroups = 25_000
const groupsAtOnce = 4
const attempts = 4

class VotesMismatchError extends Error {
  constructor() {
    super('The votes that the RPC listed do not add up to its totals.')
  }
}

/** A summary and the votes that make it up. It reads both again if a vote arrives between the two reads. */
export async function readSummaryAndVotes(
  ref: ProposalRef,
  known?: CommittedVote[],
): Promise<{ summary: Summary; votes: CommittedVote[]; seenAt: number }> {
  for (let attempt = 1; ; attempt++) {
    const summary = await readSummary(ref)
    const seenAt = performance.now()
    try {
      return { summary, seenAt, votes: await readVotes(ref, summary, known) }
    } catch (error) {
      if (!(error instanceof VotesMismatchError) || attempt === attempts) throw error
    }
  }
}

/**
 * The votes that make up `summary`. Only those that are not in `known` are fetched, unless the chain has been
 * reorganised. Throws unless they add up to the summary's totals.
 */
export async function readVotes(
  ref: ProposalRef,
  summary: Summary,
  known: CommittedVote[] = [],
): Promise<CommittedVote[]> {
  const { version, official } = await readOrigin(ref.chainId, ref.governor)
  const votes = await (version === 1 ? readLinkedVotes : readMarkedVotes)(ref, summary, known)
  const isComplete = votes.length === summary.voterCount
  if (isComplete && sumVotes(votes).join() === summary.totals.join()) return votes
  if (known.length > 0) return readVotes(ref, summary)
  // Version 2 asks the token for the amount of a vote with full power. An outside token may have changed its answer
  // since, by blocking the voter for example, and that must not make the proposal unreadable.
  if (isComplete && version > 1 && !official) return votes
  throw new VotesMismatchError()
}

function toVote([voter, support, amount]: Row): Vote {
  return { voter, support: Math.min(2, Number(support)) as Support, amount }
}

/** Version 1 lists votes newest first, so reading stops at the newest one that is known. Gives them oldest first. */
async function readLinkedVotes(ref: ProposalRef, summary: Summary, known: Vote[]): Promise<Vote[]> {
  const signature = 'listVotes(uint256, address, uint256) returns ((address, uint8, uint256)[], address)'
  const newestKnown = known.at(-1)?.voter
  const fetched: Vote[] = []
  let reachedKnown = false
  let from = `0x${'0'.repeat(40)}`
  let limit = Math.min(votesPerCall, Math.max(0, summary.voterCount - known.length) + 1)
  do {
    const [page, next] = await readContract<[Row[], string]>(ref.chainId, ref.governor, signature, [
      ref.id,
      from,
      limit,
    ])
    if (page.length === 0) break
    const knownAt = page.findIndex(([voter]) => voter === newestKnown)
    reachedKnown = knownAt >= 0
    fetched.push(...(reachedKnown ? page.slice(0, knownAt) : page).map(toVote))
    from = next
    limit = votesPerCall
  } while (!reachedKnown && BigInt(from) !== 0n && fetched.length < summary.voterCount + 10 * votesPerCall)

  if (reachedKnown && fetched.length === 0 && known.length === summary.voterCount) return known
  // Votes that came after the summary wait for the next one.
  return [...(reachedKnown ? known : []), ...fetched.reverse()].slice(0, summary.voterCount)
}

/** Version 2 marks each vote in two bits by the voter's number, so only the votes with new marks are listed. */
async function readMarkedVotes(ref: ProposalRef, summary: Summary, known: CommittedVote[]): Promise<CommittedVote[]> {
  const marks = await readMarks(ref)
  const marked = marks.flatMap((word, group) => numbersIn(word, group))
  if (marked.length !== summary.voterCount) throw new VotesMismatchError()

  const stillMarked = known.filter(({ number = 0, support }) => markOf(marks, number) === support + 1)
  const kept = (await isNumberingIntact(ref, stillMarked)) ? stillMarked : []
  const keptNumbers = new Set(kept.map(({ number }) => number))
  const wanted = marked.filter((number) => !keptNumbers.has(number))
  if (wanted.length === 0 && kept.length === known.length) return known

  const votes = [...kept]
  const groups = [...Map.groupBy(wanted, (number) => Math.floor(number / groupSize))]
  for (const some of chunked(groups, groupsAtOnce)) {
    const lists = await Promise.all(some.map(([group, numbers]) => readGroup(ref, group, numbers)))
    votes.push(...lists.flat())
  }
  return votes
}

/** A reorganisation can give the newest numbers to other voters, and leave the marks as they were. */
async function isNumberingIntact(ref: ProposalRef, known: CommittedVote[]): Promise<boolean> {
  const highest = known.reduce((most, { number = 0 }) => Math.max(most, number), 0)
  if (highest === 0) return true
  const [listed] = await readGroup(ref, Math.floor(highest / groupSize), [highest])
  return known.some(({ number, voter }) => number === highest && voter === listed?.voter)
}

async function readMarks({ chainId, governor, id }: ProposalRef): Promise<bigint[]> {
  const signature = 'voteMarks(uint256, uint256, uint256) returns (uint256[])'
  const marks: bigint[] = []
  let page: bigint[]
  do {
    page = await readContract<bigint[]>(chainId, governor, signature, [id, marks.length, groupsPerCall])
    marks.push(...page.slice(0, groupsPerCall))
  } while (page.length === groupsPerCall && marks.length < mostGroups)
  return marks
}

/** `numbers` are in rising order, and the contract lists in falling order. */
async function readGroup(ref: ProposalRef, group: number, numbers: number[]): Promise<CommittedVote[]> {
  const signature = 'listGroup(uint256, uint256, uint256) returns ((address, uint8, uint256)[])'
  const mask = numbers.reduce((bits, number) => bits | (3n << shiftOf(number)), 0n)
  const rows = await readContract<Row[]>(ref.chainId, ref.governor, signature, [ref.id, group, mask])
  if (rows.length !== numbers.length) throw new VotesMismatchError()
  return rows.reverse().map((row, index) => ({ ...toVote(row), number: numbers[index] }))
}

function shiftOf(number: number): bigint {
  return BigInt(2 * (number % groupSize))
}

function markOf(marks: bigint[], number: number): number {
  const word = marks[Math.floor(number / groupSize)] ?? 0n
  return Number((word >> shiftOf(number)) & 3n)
}

/** The numbers of the voters who have a mark in one group's word. */
function numbersIn(word: bigint, group: number): number[] {
  const numbers: number[] = []
  for (let rest = word, number = group * groupSize; rest > 0n; rest >>= 2n) {
    if ((rest & 3n) !== 0n) numbers.push(number)
    number++
  }
  return numbers
}
