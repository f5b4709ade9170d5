import type { WakuClient } from '../../waku/client.ts'
import { isPending } from '../../waku/outbox/outbox.ts'
import { withCipher } from '../protocol/cipher-thread.ts'
import type { Note } from '../protocol/note.ts'
import { inboxTopic } from '../protocol/topic.ts'
import { encodeBody, encodePacket, fitStatements, type Packet } from '../protocol/wire.ts'
import type { SendContext } from '../rules/resend.ts'
import type { Context } from './context.ts'

/** A packet is at most two thirds notes and roster changes, so that its sender's keys fit too. */
export const weightOf = (bytes: number): number => 1.5 * (bytes + 40)
export const noteWeight = (note: Note): number => weightOf(encodeBody(note).length)
const statementBytes = 40_000

export function sendContext(client: WakuClient): SendContext {
  const underWay = (outboxId: string): boolean => {
    const item = client.outbox.items.get(outboxId)
    return !!item && isPending(item)
  }
  return { now: client.clock.now(), retention: client.retention, underWay }
}

/** Gives the outbox's id for the message. */
export async function enqueue(client: WakuClient, topic: string, payload: Uint8Array): Promise<string> {
  const id = crypto.randomUUID()
  await client.outbox.send({ id, label: 'Chat message', topic, payload, version: 1 })
  return id
}

/** Encrypts one packet for each of these devices of an account, and gives the outbox's ids. */
export async function post(
  { app, chatState, client }: Context,
  account: string,
  devices: string[],
  contents: Pick<Packet, 'notes' | 'changes' | 'senderKey'>,
): Promise<string[]> {
  const { keyring } = chatState
  const secret = chatState.signingKey()?.secret
  const statements = fitStatements(chatState.ownStatements(), statementBytes)
  const dailyKeys = keyring.dailyKeys(chatState.account)
  const packet = encodePacket({ app, sent: Math.floor(client.clock.now()), statements, dailyKeys, ...contents })
  const outboxIds: string[] = []
  for (const device of devices) {
    const key = keyring.encryptionKey(account, device)
    if (!secret || !key) continue
    const payload = await withCipher((cipher) => cipher.seal(packet, secret, key))
    outboxIds.push(await enqueue(client, inboxTopic(app, account), payload))
  }
  return outboxIds
}
