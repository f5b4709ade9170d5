import { chunked } from '../../../src/async/chunk.ts'
import { createSpace, mineAt, mined, propose } from '../../../src/contracts/testing/spaces.ts'
import { seededWallet } from '../../../src/polls/testing/signed.ts'
import { toProposalId } from '../../../src/proposals/protocol/link.ts'
import type { Network } from '../../support/network.ts'
import { deployToken, publishPoll } from '../../support/polls.ts'
import { upTo } from './dice.ts'
import type { Plan } from './plan.ts'

export type Venue = Awaited<ReturnType<typeof prepareVenue>>

const addresses = (wallets: { address: string }[]) => wallets.map(({ address }) => address)

/** A token poll and a proposal, in which every voter has a power of 1. */
export async function prepareVenue(net: Network, plan: Plan) {
  const [browserWallet, outsider] = ['browser', 'outsider'].map(seededWallet)
  const pollVoters = upTo(plan.pollVoters).map(seededWallet)
  const proposalVoters = pollVoters.slice(0, plan.proposalVoters)

  const pollToken = await deployToken(net, [browserWallet], 1n)
  for (const batch of chunked(pollVoters, 500)) await mined(pollToken.mintMany(addresses(batch), 1n))
  const poll = await publishPoll(net, outsider, { token: pollToken.at, weighted: true })
  await net.client().stop()
  // These come too late to vote with, and only an RPC that ignores the poll's block shows them.
  await mined(pollToken.mintMany([outsider.address], 1n))

  const evm = { provider: net.provider, wallets: net.accounts }
  // The voters cannot reach the quorum, so no commit turns the outcome and extends the deadline.
  const { token, governor } = await createSpace(evm, { supply: 1_000_000n })
  for (const address of addresses([browserWallet, ...proposalVoters])) {
    await mined(token.transfer(address, 1n, { gasLimit: 1_000_000 }))
  }
  const { id, scope, deadline } = await propose(evm, governor)
  // The chain's clock stays in the last three minutes, in which the keeper commits each ballot as it comes.
  await mineAt(evm, deadline - 170n)
  await net.provider.send('anvil_setBlockTimestampInterval', [0])

  return {
    net,
    poll,
    proposal: { chainId: 31337, governor: String(governor.target).toLowerCase(), id: toProposalId(id) },
    scope,
    pollVoters,
    proposalVoters,
    browserWallet,
    outsider,
    /** No reorganisation may replace this block. */
    readyBlock: await net.provider.getBlockNumber(),
    committedTotals: async () => [...(await governor.proposalVotes(id))].map(Number),
  }
}
