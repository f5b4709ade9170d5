import { Interface } from 'ethers/abi'
import { RevertError } from '../../chain/rpc/client.ts'

/** The contracts' errors, in a voter's words. */

const sentences = {
  'AddressEmptyCode(address)': 'An action calls an address that has no contract.',
  'AlreadyMoved(address)': 'This voting contract has moved already.',
  'AmountAbovePower(uint256,uint256)': 'The amount is more than your voting power.',
  'ERC20ExceededSafeSupply(uint256,uint256)': 'That would take the token past its cap.',
  'ERC20InsufficientAllowance(address,uint256,uint256)': 'The owner of the tokens has not allowed that much.',
  'ERC20InsufficientBalance(address,uint256,uint256)': 'The treasury does not hold enough of the token.',
  'ExecutionTooEarly(uint256,uint256)': 'The execution delay has not passed yet.',
  'FailedCall()': 'An action would fail, so nothing can be executed. The treasury may lack the funds.',
  'GovernorAlreadyCastVote(address)': 'Your vote is already on the chain.',
  'GovernorInsufficientProposerVotes(address,uint256,uint256)': 'You have too little voting power to propose.',
  'GovernorRestrictedProposer(address)': 'The end of the description reserves this proposal for another author.',
  'GovernorUnableToCancel(uint256,address)': 'Only its author can cancel a proposal, and only while voting is open.',
  'GovernorUnexpectedProposalState(uint256,uint8,bytes32)': 'The proposal has moved on, so it is too late for this.',
  'InsufficientBalance(uint256,uint256)': 'The treasury does not hold enough of the chain’s coin.',
  'NotVotingToken(address)': 'This token keeps no record of past voting power, so it cannot have a voting contract.',
  'OwnableUnauthorizedAccount(address)': 'Only the contract’s owner may do this, and the treasury is not its owner.',
  'RuleOutOfBounds(uint256,uint256,uint256)': 'A rule is outside the bounds that keep the treasury from being locked.',
}
const errors = new Interface(Object.keys(sentences).map((signature) => `error ${signature}`))
const bySelector = new Map(
  Object.entries(sentences).map(([signature, sentence]) => [errors.getError(signature)?.selector, sentence]),
)
const mostReasonCharacters = 160

export function encodeRefusal(name: string, values: unknown[]): string {
  return errors.encodeErrorResult(name, values)
}

/** Throws the error again, in a voter's words if it is a refusal that we know. */
export function explainRefusal(error: unknown): never {
  const sentence = error instanceof RevertError && bySelector.get(error.data.slice(0, 10))
  throw sentence ? new Error(sentence) : error
}

/** Says why an action reverted. The data comes from any contract, so this never throws. */
export function revertWords(data: string): string {
  const selector = data.slice(0, 10)
  const known = bySelector.get(selector)
  if (known) return known
  if (data.length < 10) return 'The contract gives no reason. It may not have this function.'
  try {
    const error = errors.parseError(data)
    if (error?.name === 'Error') return `The contract says: “${String(error.args[0]).slice(0, mostReasonCharacters)}”`
    if (error?.name === 'Panic') return 'The contract hit an internal error, such as an overflow.'
  } catch {
    // The selector is all that can be shown of damaged data.
  }
  return `The contract refuses with the error ${selector}.`
}
