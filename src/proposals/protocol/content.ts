import { AbiCoder } from 'ethers/abi'
import { keccak256 } from 'ethers/crypto'
import { fromHex, toHex } from '../../chain/bytes.ts'

/** One call that the treasury makes if the proposal passes. */
export interface Action {
  target: string
  /** In wei. */
  value: bigint
  data: string
}

/** What a proposal's id is the hash of. */
export interface Terms {
  actions: Action[]
  /** The whole description, in hex: it need not be UTF-8. */
  text: string
}

export interface Content extends Terms {
  /** Exactly as ballots quote it. */
  question: string
  /** The rest of the text, for display. */
  description: string
}

/** The most that the contract stores for a proposal. */
export const maxContentBytes = 24_531

const columnTypes = ['address[]', 'uint256[]', 'bytes[]']

export function actionColumns(actions: Action[]): [string[], bigint[], string[]] {
  return [actions.map(({ target }) => target), actions.map(({ value }) => value), actions.map(({ data }) => data)]
}

export function proposalId({ actions, text }: Terms): string {
  const values = [...actionColumns(actions), keccak256(text)]
  return keccak256(AbiCoder.defaultAbiCoder().encode([...columnTypes, 'bytes32'], values))
}

export function contentBytes({ actions, text }: Terms, question: string): number {
  const values = [...actionColumns(actions), text, question]
  return AbiCoder.defaultAbiCoder().encode([...columnTypes, 'bytes', 'string'], values).length / 2 - 1
}

export function textToHex(text: string): string {
  return toHex(new TextEncoder().encode(text))
}

/**
 * What a governor of version 2 adds to a description that lacks it, so that the id depends on the author. A client
 * adds it first, to know the id and the size.
 */
function proposerSuffix(author: string): string {
  return `\n\n#proposer=${author.toLowerCase()}`
}

const suffixPattern = /#proposer=0x[0-9a-fA-F]{40}$/

/** The terms as a governor of version 2 would store them for this author. */
export function withProposer(terms: Terms, author: string): Terms {
  if (suffixPattern.test(new TextDecoder().decode(fromHex(terms.text)))) return terms
  return { ...terms, text: terms.text + textToHex(proposerSuffix(author)).slice(2) }
}

/** Throws unless this is the content of proposal `id`, so that an RPC cannot show one proposal for another. */
export function checkContent(id: string, terms: Terms, question: string): Content {
  const quoted = textToHex(question)
  if (proposalId(terms) !== id || !terms.text.startsWith(quoted)) {
    throw new Error('The RPC gave a text or actions that are not this proposal’s. Choose another RPC in Settings.')
  }
  const rest = new TextDecoder().decode(fromHex(`0x${terms.text.slice(quoted.length)}`))
  const description = rest.replace(suffixPattern, '').trim()
  return { ...terms, question, description }
}
