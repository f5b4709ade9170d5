import { maxPollSignatureBytes, toHex } from '../../chain/bytes.ts'
import { checkSigned, type Verdict } from '../../chain/signatures/check-signed.ts'
import type { TypedData } from '../../chain/signatures/typed-data.ts'
import { checkStatement, isSignedBy, statementId, type Signer, type Statement } from '../../chat/exports/rules.ts'
import type { Board } from './board.ts'
import { isPost, itemId, itemProblem, placeOf, type Declaration, type Item, type Post } from './items.ts'

/** A chat key that signs without showing its secret. */
export interface PostSigner {
  binding: Statement
  signPost(id: string): string
}

const actions: Record<Declaration['kind'], string> = {
  name: 'Show this name beside my address',
  delegate: 'Offer to be a delegate, with this statement',
  endorse: 'Endorse this space for seven days',
}

const fields = Object.entries({
  action: 'string',
  text: 'string',
  app: 'string',
  place: 'string',
  account: 'address',
  date: 'uint64',
}).map(([name, type]) => ({ name, type }))

function declarationData(app: string, board: Board, { kind, text, account, date, chainId }: Declaration): TypedData {
  return {
    domain: { name: 'Hustings community', version: '1', chainId },
    types: { Declaration: fields },
    primaryType: 'Declaration',
    message: { action: actions[kind], text, app, place: placeOf(board, kind), account, date },
  }
}

function requireValid<T extends Item>(board: Board, item: T): T {
  const problem = itemProblem(board, item)
  if (problem) throw new Error(problem)
  return item
}

export function signPost(
  app: string,
  board: Board,
  terms: Pick<Post, 'kind' | 'text' | 'target' | 'date'>,
  signer: PostSigner,
): Post {
  const [{ binding }, text] = [signer, terms.text.toWellFormed()]
  const post = requireValid(board, { ...terms, text, account: binding.account, binding, signature: '' })
  return { ...post, signature: signer.signPost(itemId(app, board, post)) }
}

export async function signDeclaration(
  app: string,
  board: Board,
  terms: Pick<Declaration, 'kind' | 'text' | 'account' | 'date'>,
  { chainId, sign }: Signer,
): Promise<Declaration> {
  const declaration = requireValid(board, { ...terms, text: terms.text.toWellFormed(), chainId, signature: '' })
  const signature = await sign(declarationData(app, board, declaration))
  if (signature.length > maxPollSignatureBytes) throw new Error('Your wallet’s signature is too long to send.')
  return { ...declaration, signature: toHex(signature) }
}

/** Checks a board's items against the limits and their signatures. Every post carries its binding, which is checked once. */
export function createItemChecker(app: string, board: Board): (item: Item) => Promise<Verdict> {
  const bound = new Set<string>()
  return async (item) => {
    if (itemProblem(board, item)) return 'invalid'
    if (item.kind === 'revocation') return checkStatement(app, item)
    if (!isPost(item)) return checkSigned(declarationData(app, board, item), item)
    const { binding, signature } = item
    if (binding.revoked || !isSignedBy(binding.key, ['post', itemId(app, board, item)], signature)) return 'invalid'
    const verdict = bound.has(statementId(binding)) ? 'valid' : await checkStatement(app, binding)
    if (verdict === 'valid') bound.add(statementId(binding))
    return verdict
  }
}
