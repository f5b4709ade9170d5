import { getBytes, toBeHex, Wallet } from 'ethers'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { cipher } from '../protocol/cipher.ts'
import { ChatSession } from '../sync/session.ts'
import { publicKeyOf, signStatement } from '../keys/key-statement.ts'
import { encodePacket, withNoteId } from '../protocol/wire.ts'

export const app = 'hustings'

/** A wallet, as a session wants it. */
export function person(wallet = new Wallet(Wallet.createRandom().privateKey)) {
  const sign = async ({ domain, types, message }) => getBytes(await wallet.signTypedData(domain, types, message))
  return { wallet, account: wallet.address.toLowerCase(), chainId: 31337, sign }
}

/** A browser in which `who` has turned chat on. */
export async function startChat(client, who = person(), disk = memoryDisk()) {
  const session = await ChatSession.open({ client, disk, account: who.account })
  if (session.state === 'off' || session.state === 'restored') await session.turnOn(who)
  return Object.assign(session, {
    who,
    disk,
    account: who.account,
    texts: (peer) => session.chatState.conversation(peer.account).messages.map(({ text }) => text),
  })
}

/** Addresses that never turn chat on. Inviting them makes a group large at little cost. */
export const absentees = (count: number) => Array.from({ length: count }, (_, index) => toBeHex(index + 1, 20))

/** A chat key with no session behind it, for writing packets by hand. */
export async function bareDevice(who = person(), date = Date.now()) {
  const secret = toHex(crypto.getRandomValues(new Uint8Array(32)))
  const key = publicKeyOf(secret)
  const terms = { account: who.account, key, date, revoked: false }
  const binding = await signStatement(app, terms, who)
  const packet = (notes, more = {}) => encodePacket({ app, sent: Date.now(), statements: [binding], notes, ...more })
  return {
    ...who,
    secret,
    secretBytes: fromHex(secret),
    key,
    binding,
    packet,
    revocation: (at = Date.now()) => signStatement(app, { ...terms, date: at, revoked: true }, who),
    note: (recipient, text, more = {}) =>
      withNoteId({ sender: who.account, recipient, clock: Date.now(), kind: 'text', text, refs: [], ...more }),
    seal: (notes, toKey, more = {}) => cipher.seal(packet(notes, more), secret, toKey),
  }
}
