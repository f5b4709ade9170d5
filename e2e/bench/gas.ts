import { id, parseEther, Wallet, ZeroAddress } from 'ethers'
import { encodeCommit, type Support } from '../../src/contracts/ballots.ts'
import * as PlainGovernor from '../../src/contracts/generated/PlainGovernor.ts'
import * as PlainVotesToken from '../../src/contracts/generated/PlainVotesToken.ts'
import { startEvm, type Evm } from '../../src/contracts/testing/evm.ts'
import {
  createSpace,
  deployContracts,
  eventsOf,
  keyOf,
  mined,
  propose,
  signBallot,
  tick,
} from '../../src/contracts/testing/spaces.ts'

const batchSize = 100
const name = 'Riverside Housing Cooperative'
const symbol = 'RIVER'
const supply = parseEther('1000000')

interface Holder {
  key: Wallet
  support: Support
  amount: bigint
}

/** The mean cost of one `castVoteBySig` on OpenZeppelin's own governor, for the same holders and token. */
async function castEachBySig(evm: Evm, token: string, holders: Holder[]): Promise<number> {
  const governor = await evm.deploy(PlainGovernor, token)
  const proposed = await mined(governor.getFunction('propose')([ZeroAddress], [0], ['0x'], 'Repair the roof?'))
  const [{ proposalId }] = eventsOf(proposed, governor, 'ProposalCreated')
  await tick(evm)
  const { chainId } = await evm.provider.getNetwork()
  const domain = { name: 'Plain', version: '1', chainId, verifyingContract: await governor.getAddress() }
  const Ballot = [
    { name: 'proposalId', type: 'uint256' },
    { name: 'support', type: 'uint8' },
    { name: 'voter', type: 'address' },
    { name: 'nonce', type: 'uint256' },
  ]
  let gas = 0
  for (const { key, support } of holders) {
    const signature = await key.signTypedData(domain, { Ballot }, { proposalId, support, voter: key.address, nonce: 0 })
    const cast = governor.getFunction('castVoteBySig')(proposalId, support, key.address, signature)
    gas += Number((await mined(cast)).gasUsed)
  }
  return Math.round(gas / holders.length)
}

async function deployPlainly(evm: Evm): Promise<number> {
  const token = await evm.deploy(PlainVotesToken, name, symbol, supply)
  const governor = await evm.deploy(PlainGovernor, token.target)
  const receipts = await Promise.all([token, governor].map((contract) => contract.deploymentTransaction()!.wait()))
  return receipts.reduce((sum, receipt) => sum + Number(receipt!.gasUsed), 0)
}

/** Gas as receipts report it, so each figure includes its transaction's base cost and calldata. */
export async function run(): Promise<Record<string, number>> {
  const evm = await startEvm()
  try {
    const { distributor } = await deployContracts(evm)
    const { receipt, token, governor } = await createSpace(
      evm,
      { name, symbol, decimals: 18, supply, mintable: true, cap: supply * 2n },
      { proposalThreshold: parseEther('100') },
    )

    const holders = Array.from({ length: batchSize }, (_, index) => ({
      key: keyOf(index),
      support: (index % 3) as Support,
      amount: parseEther(`${1000 + index}`),
    }))
    await mined(token.approve(distributor, supply))
    const addresses = holders.map(({ key }) => key.address)
    const amounts = holders.map(({ amount }) => amount)
    const distributed = await mined(distributor.distribute(token, id('holders'), addresses, amounts))

    const proposal = await propose(evm, governor)
    const ballots = await Promise.all(
      holders.map(({ key, support, amount }) => signBallot(key, proposal.scope, support, amount)),
    )
    const committed = await mined(
      evm.wallets[1].sendTransaction({ to: governor, data: encodeCommit(proposal.id, ballots) }),
    )
    const counted = eventsOf(committed, governor, 'VoteCast').length
    if (counted !== batchSize) throw new Error(`Only ${counted} of ${batchSize} ballots were counted.`)

    return {
      gasNewSpace: Number(receipt.gasUsed),
      gasNewSpacePlain: await deployPlainly(evm),
      gasPerBallot: Math.ceil(Number(committed.gasUsed) / batchSize),
      gasCastVoteBySig: await castEachBySig(evm, token.target, holders),
      gasPerRecipient: Math.ceil(Number(distributed.gasUsed) / batchSize),
    }
  } finally {
    await evm.stop()
  }
}
