import type { Tally, WeightedChoice } from '../methods/tally.ts'
import { pageHashesOf } from '../protocol/certificate.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { isOnARoll, type AssembledCertificate, type Certificates } from './certificates.ts'
import { weightOf, type BallotEntry, type Counted, type Excluded } from './eligibility.ts'
import { isTimely } from './history.ts'
import { outcomeCouldChange } from './margin.ts'

/** On whose word a closed poll's result rests. */

/** Somebody whose word the result needs, and for how many ballots it is the evidence that they were in time. */
export type Source =
  | { role: 'author' | 'witness'; signer: string; ballots: number }
  | { role: 'node'; signer?: undefined; ballots: number }

/** Why a counted ballot is less certain than one that this browser saw stored in time. */
export type Mark = 'word' | 'adopted' | 'one-node'

export interface Witness {
  signer: string
  /** Whether the site's configuration names it. Anyone can make any number of the others. */
  named: boolean
  /** Whether it signed exactly the ballots and totals that this browser counts. */
  agrees: boolean
  statement: AssembledCertificate
}

interface Count {
  counted: Counted[]
  excluded: Excluded[]
  tally: Tally
}

const weighed = (poll: PollTerms, { value }: BallotEntry): WeightedChoice => ({
  choice: value.choice,
  weight: weightOf(poll, value),
})

export function listWitnesses({ witnesses, trusted }: Certificates, { counted, tally }: Count): Witness[] {
  let ownHashes: string | undefined
  const agrees = ({ certificate }: AssembledCertificate): boolean => {
    if (certificate.ballots !== counted.length || certificate.totals !== tally.scores.join()) return false
    ownHashes ??= pageHashesOf(counted.map(({ entry }) => entry.value.digest).sort()).join()
    return certificate.pageHashes.join() === ownHashes && certificate.winners.join() === tally.winners.join()
  }
  return witnesses
    .map((statement) => ({
      signer: statement.signer,
      named: trusted.includes(statement),
      agrees: agrees(statement),
      statement,
    }))
    .sort((a, b) => Number(b.named) - Number(a.named))
}

/** A node can backdate an envelope. These are the ballots that one node alone has in time, if the outcome needs them. */
function decisiveOnOneNode(poll: PollTerms, { counted, excluded, tally }: Count): Counted[] {
  const removable = counted.filter(({ entry }) => entry.onlyNode !== undefined)
  const voters = new Set(removable.map(({ entry }) => entry.value.voter))
  const addable = excluded
    .filter(({ entry, why }) => why === 'replaced' && voters.has(entry.value.voter))
    .map(({ entry }) => weighed(poll, entry))
  return outcomeCouldChange(poll, counted, tally, { removable, addable }) ? removable : []
}

/** Whether the outcome could differ if some of these ballots, which do not count, did. */
export function wouldMatter(poll: PollTerms, ballots: BallotEntry[], { counted, tally }: Count): boolean {
  if (ballots.length === 0) return false
  const voters = new Set(ballots.map(({ value }) => value.voter))
  return outcomeCouldChange(poll, counted, tally, {
    removable: counted.filter(({ entry }) => voters.has(entry.value.voter)),
    addable: ballots.map((entry) => weighed(poll, entry)),
  })
}

/**
 * A reader whose history is not whole relies on every trusted signer, even if it saw each counted ballot in time: only
 * they can say that none is missing. The marks are by digest.
 */
export function findBasis(
  poll: PollTerms,
  count: Count,
  { trusted }: Certificates,
  { wholeHistory, compareNodes }: { wholeHistory: boolean; compareNodes: boolean },
): { restsOn: Source[]; marks: Map<string, Mark> } {
  const marks = new Map<string, Mark>()
  const restsOn: Source[] = []
  if (!wholeHistory) {
    const onWord = count.counted.filter(({ entry }) => !isTimely(poll, entry)).map(({ entry }) => entry.value.digest)
    for (const digest of onWord)
      marks.set(digest, trusted.some(({ adopted }) => adopted.has(digest)) ? 'adopted' : 'word')
    const bySigner = Map.groupBy(trusted, ({ certificate }) => certificate.witness)
    for (const [witness, rolls] of bySigner) {
      const ballots = onWord.filter((digest) => isOnARoll(rolls, digest)).length
      // A partial certificate does not say that none is missing.
      if (ballots === 0 && rolls.every(({ certificate }) => certificate.partial)) continue
      restsOn.push({ role: witness ? 'witness' : 'author', signer: witness ?? poll.owner, ballots })
    }
  }
  const onOneNode = compareNodes ? decisiveOnOneNode(poll, count) : []
  for (const { entry } of onOneNode) marks.set(entry.value.digest, 'one-node')
  if (onOneNode.length > 0) restsOn.push({ role: 'node', ballots: onOneNode.length })
  return { restsOn, marks }
}
