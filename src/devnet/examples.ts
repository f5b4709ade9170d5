import { Contract, parseEther, type JsonRpcSigner } from 'ethers'
import { setChains } from '../chain/chains.ts'
import { findOfficialGovernor } from '../chain/factory/official-governor.ts'
import { abi as governorAbi } from '../contracts/generated/SpaceGovernor.ts'
import { withChain } from './deploy.ts'
import { addExampleCommunity } from './example-community.ts'
import { addExamplePolls } from './example-polls.ts'
import type { Devnet } from './index.ts'

/** OpenZeppelin's `ProposalState.Active`. */
const active = 1n
/** The first three accounts are the demo wallets, and are left to the user. */
const demoAccounts = 3

async function addExampleProposal({ config, samples }: Devnet, [author, payee]: JsonRpcSigner[]): Promise<void> {
  const address = await findOfficialGovernor(config.chains[0].id, samples.token)
  const governor = new Contract(address!, governorAbi, author)
  const ids = (await governor.getFunction('proposalIds')(0, 1000)) as bigint[]
  if (ids.length > 0 && (await governor.getFunction('state')(ids[ids.length - 1])) === active) return
  // The number keeps each text unique: the governor refuses a proposal that it has seen.
  const text = `Pay 0.5 ETH for meetup number ${ids.length + 1}?\n\nA sample of a **binding** proposal. Vote for free, then commit the ballots. If it passes, anyone can execute the payment.`
  const propose = governor.getFunction('proposeAndVote')
  await (await propose.send([payee!.address], [parseEther('0.5')], ['0x'], text, parseEther('10000'))).wait()
}

/** Gives a newcomer something to explore: polls in the sample space, a proposal that is open, and a directory. */
export function addExamples(devnet: Devnet): Promise<void> {
  setChains([{ ...devnet.config.chains[0], rpcs: [devnet.chainUrl] }])
  return withChain(devnet.chainUrl, async (provider) => {
    const accounts = (await provider.listAccounts()).slice(demoAccounts)
    await provider.send('evm_mine', [])
    await addExampleCommunity(devnet, await provider.getSigner(0), accounts)
    await addExampleProposal(devnet, accounts)
    // Real nodes are shared with other people, and get no samples.
    if (devnet.hasLocalNodes) await addExamplePolls(devnet, accounts)
  })
}
