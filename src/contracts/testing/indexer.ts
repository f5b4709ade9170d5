import { ZeroAddress, type Contract } from 'ethers'

/** OpenZeppelin's `ProposalState`. */
const states = ['Pending', 'Active', 'Canceled', 'Defeated', 'Succeeded', 'Queued', 'Expired', 'Executed']

export const stateOf = async (governor: Contract, id: bigint) => states[await governor.state(id)]

const expirySeconds = 14n * 86_400n

/**
 * What an indexer that reads only events, and the time of each, believes about a space whose token counts seconds.
 * It makes no call to either contract.
 */
export async function rebuildFromEvents(token: Contract, governor: Contract) {
  const provider = governor.runner.provider
  const logs = await provider.getLogs({ address: [token.target, governor.target], fromBlock: 0 })
  const now = BigInt((await provider.getBlock('latest')).timestamp)
  const delegates = new Map<string, string>()
  const proposals = new Map()
  const history = [{ time: 0n, supply: 0n, treasuryPower: 0n }]
  const rules = { quorumBps: 0n, delay: 0n }

  for (const log of logs) {
    const { name, args } = (log.address === token.target ? token : governor).interface.parseLog(log)
    const proposal = proposals.get(args.proposalId)
    const note = async (change: object) =>
      history.push({ ...history.at(-1), time: BigInt((await log.getBlock()).timestamp), ...change })
    const { supply } = history.at(-1)
    if (name === 'DelegateChanged') {
      if (args.fromDelegate !== (delegates.get(args.delegator) ?? ZeroAddress)) throw new Error('A change was missed.')
      delegates.set(args.delegator, args.toDelegate)
    }
    if (name === 'Transfer' && args.from === ZeroAddress) await note({ supply: supply + args.value })
    if (name === 'Transfer' && args.to === ZeroAddress) await note({ supply: supply - args.value })
    if (name === 'DelegateVotesChanged' && args.delegate === governor.target)
      await note({ treasuryPower: args.newVotes })
    if (name === 'QuorumNumeratorUpdated') rules.quorumBps = args.newQuorumNumerator
    if (name === 'ExecutionDelaySet') rules.delay = args.newExecutionDelay
    if (name === 'ProposalCreated') {
      const then = history.findLast(({ time }) => time <= args.voteStart)
      const quorum = ((then.supply - then.treasuryPower) * rules.quorumBps + 9999n) / 10_000n
      proposals.set(args.proposalId, { deadline: args.voteEnd, delay: rules.delay, quorum, totals: [0n, 0n, 0n] })
    }
    if (name === 'VoteCast') proposal.totals[args.support] += args.weight
    if (name === 'ProposalExtended') proposal.deadline = args.extendedDeadline
    if (name === 'ProposalQueued') proposal.eta = args.etaSeconds
    if (name === 'ProposalCanceled') proposal.end = 'Canceled'
    if (name === 'ProposalExecuted') proposal.end = proposal.eta ? 'Executed' : 'executed without being queued'
  }

  function state({ end, deadline, delay, eta, quorum, totals: [against, inFavour, abstain] }) {
    if (end) return end
    if (now <= deadline) return 'Active'
    if (inFavour <= against || inFavour + abstain < quorum) return 'Defeated'
    if (now >= (eta ?? deadline + 1n + delay) + expirySeconds) return 'Expired'
    return eta ? 'Queued' : 'Succeeded'
  }
  return {
    delegateOf: (account: string) => delegates.get(account) ?? ZeroAddress,
    proposals: new Map([...proposals].map(([id, one]) => [id, { state: state(one), totals: one.totals }])),
  }
}
