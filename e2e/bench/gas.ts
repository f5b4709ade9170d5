import { id, parseEther, Wallet, ZeroAddress, type Contract } from 'ethers'
import { chunked } from '../../src/async/chunk.ts'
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
const crowdSize = 1000
const name = 'Riverside Housing Cooperative'
const symbol = 'RIVER'
const supply = parseEther('10000000')

interface Holder {
  key: Wallet
  support: Support
  amount: bigint
}

function makeHolders(first: number, count: number): Holder[] {
  return Array.from({ length: count }, (_, offset) => first + offset).map((index) => ({
    key: keyOf(index),
    support: (index % 3) as Support,
    amount: parseEther(`${1000 + index}`),
  }))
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

/** Commits one batch, and gives its gas for each ballot. */
async function commit(
  evm: Evm,
  governor: Contract,
  proposal: Awaited<ReturnType<typeof propose>>,
  holders: Holder[],
): Promise<number> {
  const ballots = await Promise.all(
    holders.map(({ key, support, amount }) => signBallot(key, proposal.scope, support, amount)),
  )
  const data = encodeCommit(proposal.id, ballots)
  const receipt = await mined(evm.wallets[1].sendTransaction({ to: governor, data, gasLimit: 16_000_000 }))
  const counted = eventsOf(receipt, governor, 'VoteCast').length
  if (counted !== holders.length) throw new Error(`Only ${counted} of ${holders.length} ballots were counted.`)
  return Math.ceil(Number(receipt.gasUsed) / holders.length)
}

/** One batch of holders, in an order that is random but the same on every run. */
function draw(crowd: Holder[], seed: string): Holder[] {
  return crowd
    .map((holder) => ({ holder, rank: id(seed + holder.key.address) }))
    .sort((a, b) => a.rank.localeCompare(b.rank))
    .slice(0, batchSize)
    .map(({ holder }) => holder)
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

    const crowd = makeHolders(0, crowdSize)
    const [one, ten] = [makeHolders(crowdSize, 1), makeHolders(crowdSize + 1, 10)]
    const batches = chunked(crowd, batchSize)
    await mined(token.approve(distributor, supply))
    const handOuts = []
    for (const [index, holders] of [...batches, one, ten].entries()) {
      const addresses = holders.map(({ key }) => key.address)
      const amounts = holders.map(({ amount }) => amount)
      handOuts.push(await mined(distributor.distribute(token, id(`holders ${index}`), addresses, amounts)))
    }

    const first = await propose(evm, governor)
    const firstTime = []
    for (const holders of batches) firstTime.push(await commit(evm, governor, first, holders))
    const [alone, amongTen] = [await commit(evm, governor, first, one), await commit(evm, governor, first, ten)]
    const again = await commit(evm, governor, await propose(evm, governor), draw(crowd, 'again'))
    const partOfPower = draw(crowd, 'partial').map((holder) => ({ ...holder, amount: holder.amount / 2n }))
    const partial = await commit(evm, governor, await propose(evm, governor), partOfPower)

    return {
      gasNewSpace: Number(receipt.gasUsed),
      gasNewSpacePlain: await deployPlainly(evm),
      gasPerBallot: Math.max(...firstTime),
      gasPerBallotOf1: alone,
      gasPerBallotOf10: amongTen,
      gasPerBallotAgain: again,
      gasPerPartialBallotAgain: partial,
      gasCastVoteBySig: await castEachBySig(evm, token.target, batches[0]),
      gasPerRecipient: Math.ceil(Number(handOuts[0].gasUsed) / batchSize),
    }
  } finally {
    await evm.stop()
  }
}
