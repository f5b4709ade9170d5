import { readPastVotes } from '../chain/power/power.ts'
import { readContract } from '../chain/rpc/read-contract.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { readToken } from '../chain/token/token.ts'
import type { AwaitedVote } from '../ui/awaited-vote.ts'
import { proposalPath } from './protocol/link.ts'
import { timeLeft } from './rules/deadline.ts'
import { useProposals } from './store.ts'

const newestProposals = 10

async function awaitedIn({ chainId, address }: TokenRef, account: string, now: number): Promise<AwaitedVote[]> {
  const proposals = useProposals()
  const token = await readToken(chainId, address)
  const [governor] = token.hasCheckpoints ? await proposals.readOfficialGovernors(token) : []
  if (!governor) return []
  const awaited: AwaitedVote[] = []
  for (const room of (await proposals.getVotingRooms(governor, newestProposals)).rooms) {
    const { ref, summary, content } = room
    if (summary.phase !== 'open' || proposals.ownBallotOf(ref, account)) continue
    const power = (await readPastVotes(chainId, address, summary.snapshot, [account])).get(account)!
    if (!power.known || power.value === 0n) continue
    if (
      await readContract<boolean>(chainId, ref.governor, 'hasVoted(uint256,address) returns (bool)', [ref.id, account])
    )
      continue
    awaited.push({
      kind: 'Proposal',
      path: proposalPath(ref),
      question: content.question,
      opensAt: summary.createdAt,
      closesAt: now + timeLeft(room),
    })
  }
  return awaited
}

/** A space that cannot be read is left out, and does not hide the others. */
export async function awaitedProposals(account: string, spaces: TokenRef[], now: number): Promise<AwaitedVote[]> {
  return (await Promise.all(spaces.map((space) => awaitedIn(space, account, now).catch(() => [])))).flat()
}
