import { getBytes, id, Wallet } from 'ethers'
import { publicKeyOf, signStatement, signWithChatKey } from '../../chat/exports/rules.ts'
import type { Board } from '../protocol/board.ts'
import { itemId, type Declaration, type Post } from '../protocol/items.ts'
import { signDeclaration, signPost } from '../protocol/signing.ts'

/** Signs for an account from outside the page, with a chat key of its own. */
export async function writerOf(app: string, { privateKey }: { privateKey: string }) {
  const wallet = new Wallet(privateKey)
  const account = wallet.address.toLowerCase()
  const secret = id(`chat key of ${account}`)
  const signer = {
    chainId: 31337,
    sign: async ({ domain, types, message }) => getBytes(await wallet.signTypedData(domain, types, message)),
  }
  const terms = { account, key: publicKeyOf(secret), date: 1, revoked: false }
  const binding = await signStatement(app, terms, signer)
  const chatKey = { binding, signPost: (post: string) => signWithChatKey(['post', post], secret) }
  const withId = <T extends Post | Declaration>(board: Board, item: T) => ({ ...item, id: itemId(app, board, item) })
  return {
    account,
    post: (board: Board, kind: Post['kind'], { text = '', target = '', date = Date.now() } = {}) =>
      withId(board, signPost(app, board, { kind, text, target, date }, chatKey)),
    declare: async (board: Board, kind: Declaration['kind'], text: string, date = Date.now()) =>
      withId(board, await signDeclaration(app, board, { kind, text, account, date }, signer)),
    revoke: async (date: number) => ({
      ...(await signStatement(app, { ...terms, date, revoked: true }, signer)),
      kind: 'revocation' as const,
      id: `revocation of ${account}`,
    }),
  }
}
