import { Interface, type TypedDataDomain, type TypedDataField } from 'ethers'

/** The words that a wallet shows, at the index of the governor's `support` value. */
export const choices = ['Against', 'For', 'Abstain'] as const

export type Support = 0 | 1 | 2

/** What `commitBallots` does with a ballot, at the index that it returns and that `BallotSkipped` carries. */
export const outcomes = [
  'Counted',
  'AlreadyVoted',
  'BadChoice',
  'ZeroAmount',
  'PowerUnknown',
  'AbovePower',
  'BadSignature',
] as const

export type Outcome = (typeof outcomes)[number]

/** What binds a ballot to one proposal. */
export interface BallotScope {
  chainId: number
  governor: string
  proposalId: bigint
  /** Exactly as `proposalContent` returns it. */
  question: string
}

export interface Vote {
  voter: string
  support: Support
  amount: bigint
}

export interface SignedBallot extends Vote {
  signature: string
}

export interface BallotTypedData {
  domain: TypedDataDomain
  types: Record<string, TypedDataField[]>
  primaryType: 'ProposalBallot'
  message: { question: string; choice: string; amount: bigint; voter: string; proposalId: bigint }
}

export const ballotTypes = {
  ProposalBallot: [
    { name: 'question', type: 'string' },
    { name: 'choice', type: 'string' },
    { name: 'amount', type: 'uint256' },
    { name: 'voter', type: 'address' },
    { name: 'proposalId', type: 'uint256' },
  ],
}

/** The EIP-712 data that a voter signs. */
export function ballotTypedData(scope: BallotScope, { voter, support, amount }: Vote): BallotTypedData {
  return {
    domain: { name: 'Hustings', version: '1', chainId: scope.chainId, verifyingContract: scope.governor },
    types: ballotTypes,
    primaryType: 'ProposalBallot',
    message: { question: scope.question, choice: choices[support], amount, voter, proposalId: scope.proposalId },
  }
}

const governor = new Interface([
  'function commitBallots(uint256, (address voter, uint8 support, uint256 amount, bytes signature)[]) returns (uint8[])',
])

/** The input of a commit, for a transaction or for a trial with `eth_call`. */
export function encodeCommit(proposalId: bigint, ballots: readonly SignedBallot[]): string {
  return governor.encodeFunctionData('commitBallots', [proposalId, ballots])
}

/** Reads the answer to a trial: one outcome for each ballot. Throws if it is not such an answer. */
export function decodeOutcomes(answer: string): Outcome[] {
  const [codes] = governor.decodeFunctionResult('commitBallots', answer)
  return Array.from(codes as bigint[], (code) => {
    const outcome = outcomes[Number(code)]
    if (!outcome) throw new Error(`The governor gave the unknown ballot outcome ${code}.`)
    return outcome
  })
}

/**
 * Batches of these sizes fit the 16,777,216 gas that a transaction may have. Each ERC-1271 ballot makes the governor
 * ask for gas in hand, used or not: 570,000 in version 1, and 870,000 in version 2.
 */
export const batchLimits = { ballots: 100, contractWallets: 10 }
