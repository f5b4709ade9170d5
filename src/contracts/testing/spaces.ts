import {
  Contract,
  id,
  Interface,
  isError,
  keccak256,
  toUtf8Bytes,
  Wallet,
  type TransactionReceipt,
  type TransactionResponse,
} from 'ethers'
import { ballotTypedData, type BallotScope, type SignedBallot, type Support } from '../ballots.ts'
import { deployments } from '../deployments.ts'
import * as Distributor from '../generated/Distributor.ts'
import * as SpaceFactory from '../generated/SpaceFactory.ts'
import * as SpaceGovernor from '../generated/SpaceGovernor.ts'
import * as SpaceToken from '../generated/SpaceToken.ts'
import type { Evm } from './evm.ts'

export const [AGAINST, FOR, ABSTAIN] = [0, 1, 2] as const
export const tokenSettings = { name: 'Club', symbol: 'CLUB', decimals: 0, supply: 1000n, mintable: false, cap: 0n }
export const governorSettings = { votingPeriod: 86_400, executionDelay: 3600, quorumBps: 1000, proposalThreshold: 0n }

export const mined = async (sending: Promise<TransactionResponse>) => (await (await sending).wait())!

/** A key of its own for each label, with no ETH. */
export const keyOf = (label: string | number) => new Wallet(id(`voter ${label}`))

export const eventsOf = (receipt: TransactionReceipt, contract: Contract, name: string) =>
  receipt.logs
    .filter((log) => log.address === contract.target)
    .map((log) => contract.interface.parseLog(log))
    .filter((event) => event?.name === name)
    .map((event) => event!.args)

const errors = new Interface(
  [...new Set([Distributor, SpaceFactory, SpaceGovernor, SpaceToken].flatMap(({ abi }) => abi))].filter((fragment) =>
    fragment.startsWith('error'),
  ),
)

/** The name of the custom error with which a call reverts. */
export async function refusal(call: Promise<unknown>): Promise<string | undefined> {
  try {
    await call
    return 'not refused'
  } catch (error) {
    if (!isError(error, 'CALL_EXCEPTION') || !error.data) throw error
    return errors.parseError(error.data)?.name
  }
}

/** Deploys what is missing, as a page would. */
export async function deployContracts(evm: Evm) {
  for (const { address, to, data } of deployments) {
    if ((await evm.provider.getCode(address)) === '0x') await mined(evm.wallets[0].sendTransaction({ to, data }))
  }
  return {
    factory: new Contract(deployments[0].address, SpaceFactory.abi, evm.wallets[0]),
    distributor: new Contract(deployments[1].address, Distributor.abi, evm.wallets[0]),
  }
}

/** A token and its governor, made by the first wallet. */
export async function createSpace(evm: Evm, token: object = {}, governor: object = {}) {
  const { factory } = await deployContracts(evm)
  const receipt = await mined(factory.createSpace({ ...tokenSettings, ...token }, { ...governorSettings, ...governor }))
  const [made] = eventsOf(receipt, factory, 'SpaceCreated')
  return {
    receipt,
    token: new Contract(made.token, SpaceToken.abi, evm.wallets[0]),
    governor: new Contract(made.governor, SpaceGovernor.abi, evm.wallets[0]),
  }
}

export async function createGovernor(evm: Evm, token: unknown, settings: object = {}, creator = evm.wallets[0]) {
  const { factory } = await deployContracts(evm)
  const receipt = await mined(factory.connect(creator).createGovernor(token, { ...governorSettings, ...settings }))
  return new Contract(eventsOf(receipt, factory, 'GovernorCreated')[0].governor, SpaceGovernor.abi, creator)
}

/** Mines a block in a later second, so that what has happened so far is in the past. */
export async function tick(evm: Evm) {
  await evm.provider.send('evm_increaseTime', [2])
  await evm.provider.send('evm_mine', [])
}

export const nextBlockAt = (evm: Evm, time: bigint) => evm.provider.send('evm_setNextBlockTimestamp', [Number(time)])

export const mineAt = (evm: Evm, time: bigint) => evm.provider.send('evm_mine', [Number(time)])

let proposals = 0

/** Proposes from the governor's runner. Each action is `[target, value, calldata]`. */
export async function propose(
  evm: Evm,
  governor: Contract,
  { actions = [] as unknown[][], text = '', amount = 0n } = {},
) {
  const description = text || `Shall we do thing ${++proposals}?\n\nThe details.`
  const columns = [0, 1, 2].map((column) => actions.map((action) => action[column]))
  await tick(evm)
  const receipt = await mined(governor.proposeAndVote(...columns, description, amount))
  const [{ proposalId, voteStart, voteEnd }] = eventsOf(receipt, governor, 'ProposalCreated')
  const { question } = await governor.proposalContent(proposalId)
  const chainId = Number((await evm.provider.getNetwork()).chainId)
  return {
    receipt,
    id: proposalId as bigint,
    snapshot: voteStart as bigint,
    deadline: voteEnd as bigint,
    scope: { chainId, governor: governor.target, proposalId, question } as BallotScope,
    /** The arguments of `execute`. */
    call: [...columns, keccak256(toUtf8Bytes(description))],
  }
}

export async function signBallot(
  key: Wallet,
  scope: BallotScope,
  support: Support,
  amount: bigint,
  voter = key.address,
): Promise<SignedBallot> {
  const { domain, types, message } = ballotTypedData(scope, { voter, support, amount })
  return { voter, support, amount, signature: await key.signTypedData(domain, types, message) }
}
