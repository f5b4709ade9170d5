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
import * as SpaceFactoryV2 from '../generated/SpaceFactoryV2.ts'
import * as SpaceGovernor from '../generated/SpaceGovernor.ts'
import * as SpaceGovernorV2 from '../generated/SpaceGovernorV2.ts'
import * as SpaceToken from '../generated/SpaceToken.ts'
import * as SpaceTokenV2 from '../generated/SpaceTokenV2.ts'
import { deployments as deploymentsV2 } from '../v2/deployments.ts'
import type { Evm } from './evm.ts'

export const [AGAINST, FOR, ABSTAIN] = [0, 1, 2] as const
export const tokenSettings = { name: 'Club', symbol: 'CLUB', decimals: 0, supply: 1000n, mintable: false, cap: 0n }
export const governorSettings = {
  votingPeriod: 86_400,
  executionDelay: 3600,
  voteExtension: 1800,
  quorumBps: 1000,
  proposalThreshold: 0n,
}

/** Ethers looks again only at the next block, and so waits for ever if the transaction is mined just after its look. */
export async function receiptOf({ provider, hash }: TransactionResponse): Promise<TransactionReceipt> {
  for (;;) {
    const receipt = await provider.getTransactionReceipt(hash)
    if (receipt) return receipt
    await new Promise((resolve) => setTimeout(resolve, 10))
  }
}

/** Throws if the transaction reverts. */
export async function mined(sending: Promise<TransactionResponse>): Promise<TransactionReceipt> {
  const response = await sending
  await receiptOf(response)
  return (await response.wait())!
}

/** A key of its own for each label, with no ETH. */
export const keyOf = (label: string | number) => new Wallet(id(`voter ${label}`))

export const eventsOf = (receipt: TransactionReceipt, contract: Contract, name: string) =>
  receipt.logs
    .filter((log) => log.address === contract.target)
    .map((log) => contract.interface.parseLog(log))
    .filter((event) => event?.name === name)
    .map((event) => event!.args)

const errors = new Interface(
  [
    ...new Set(
      [Distributor, SpaceFactory, SpaceGovernor, SpaceToken, SpaceFactoryV2, SpaceGovernorV2].flatMap(({ abi }) => abi),
    ),
  ].filter((fragment) => fragment.startsWith('error')),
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

const versions = {
  1: { parts: deployments, factoryAbi: SpaceFactory.abi, tokenAbi: SpaceToken.abi, governorAbi: SpaceGovernor.abi },
  2: {
    parts: deploymentsV2,
    // Ethers cannot tell the two forms of `createSpace` apart by their arguments.
    factoryAbi: SpaceFactoryV2.abi.filter((line) => !line.includes('createSpace') || line.includes('voteExtension')),
    tokenAbi: SpaceTokenV2.abi,
    governorAbi: SpaceGovernorV2.abi,
  },
}

export type Version = keyof typeof versions

/** Deploys what is missing, as a page would. */
export async function deployContracts(evm: Evm, version: Version = 2) {
  const { parts, factoryAbi } = versions[version]
  for (const { address, to, data } of parts) {
    if ((await evm.provider.getCode(address)) === '0x') await mined(evm.wallets[0].sendTransaction({ to, data }))
  }
  return {
    factory: new Contract(parts.at(-2)!.address, factoryAbi, evm.wallets[0]),
    distributor: new Contract(parts.at(-1)!.address, Distributor.abi, evm.wallets[0]),
  }
}

/** A token and its governor, made by the first wallet. */
export async function createSpace(evm: Evm, token: object = {}, governor: object = {}, version: Version = 2) {
  const { factory } = await deployContracts(evm, version)
  const receipt = await mined(factory.createSpace({ ...tokenSettings, ...token }, { ...governorSettings, ...governor }))
  const [made] = eventsOf(receipt, factory, 'SpaceCreated')
  return {
    receipt,
    token: new Contract(made.token, versions[version].tokenAbi, evm.wallets[0]),
    governor: new Contract(made.governor, versions[version].governorAbi, evm.wallets[0]),
  }
}

/** On a token that counts blocks, `settings.ticksPerDay` of them are a day. */
export async function createGovernor(
  evm: Evm,
  token: unknown,
  settings: { ticksPerDay?: number } & Record<string, unknown> = {},
  creator = evm.wallets[0],
  version: Version = 2,
) {
  const { factory } = await deployContracts(evm, version)
  const args = [token, { ...governorSettings, ...settings }, ...(version === 2 ? [settings.ticksPerDay ?? 7200] : [])]
  const receipt = await mined(factory.connect(creator).createGovernor(...args))
  return new Contract(eventsOf(receipt, factory, 'GovernorCreated')[0].governor, versions[version].governorAbi, creator)
}

/** `createSpace` and the others, for tests of one version. */
export const onVersion = (version: Version) => ({
  deployContracts: (evm: Evm) => deployContracts(evm, version),
  createSpace: (evm: Evm, token = {}, governor = {}) => createSpace(evm, token, governor, version),
  createGovernor: (evm: Evm, token: unknown, settings = {}, creator = evm.wallets[0]) =>
    createGovernor(evm, token, settings, creator, version),
})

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
  // Version 2 adds the author to the description.
  const [{ proposalId, voteStart, voteEnd, description: stored }] = eventsOf(receipt, governor, 'ProposalCreated')
  const { question } = await governor.proposalContent(proposalId)
  const chainId = Number((await evm.provider.getNetwork()).chainId)
  return {
    receipt,
    id: proposalId as bigint,
    snapshot: voteStart as bigint,
    deadline: voteEnd as bigint,
    scope: { chainId, governor: governor.target, proposalId, question } as BallotScope,
    /** The arguments of `execute`. */
    call: [...columns, keccak256(toUtf8Bytes(stored))],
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

/** Passes a proposal with all its author's power, and waits until it can be executed. */
export async function passProposal(evm: Evm, governor: Contract, actions: unknown[][]) {
  const proposal = await propose(evm, governor, { actions })
  await mined(governor.castVote(proposal.id, FOR))
  await mineAt(evm, (await governor.proposalSummary(proposal.id)).executableAt)
  return proposal
}
