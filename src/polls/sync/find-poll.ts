import { startLoop } from '../../async/loop.ts'
import { memoryDisk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import { checkPollSignatures } from '../protocol/contract-signatures.ts'
import type { PollLink, PollRef } from '../protocol/link.ts'
import { hashKey, pollId, type Poll } from '../protocol/poll.ts'
import { topicOf, unwrapPayloads } from '../protocol/topic.ts'
import { verifyPolls } from '../protocol/verify.ts'
import { decodeMessage } from '../protocol/wire.ts'

/** How many copies are kept while the chain cannot say whether a contract wallet signed them. */
const mostUnchecked = 20
const recheckMs = 5000

/** Whether `poll` is the one that a short link stands for. Gives nothing if only the chain could tell, and has not. */
async function isGenuine(app: string, { id, key }: PollRef, poll: Poll): Promise<boolean | undefined> {
  if (poll.app !== app || poll.keyHash !== (key && hashKey(key)) || pollId(poll) !== id) return false
  const [check] = await verifyPolls([poll])
  if (!check || check.ecdsa) return check !== undefined
  const [verdict] = await checkPollSignatures(poll, [{ signer: poll.owner, digest: id, signature: poll.signature }])
  // The id already fixes the text. The poll's page warns if the signature could be checked only at today's block.
  return verdict!.known ? verdict!.value : verdict!.today
}

/** The whole link, if `poll` has the id and the key that `ref` names and its author has signed it. */
export async function verifiedLink(app: string, ref: PollRef, poll: Poll): Promise<PollLink | undefined> {
  return (await isGenuine(app, ref, poll)) ? { id: ref.id, poll, key: ref.key } : undefined
}

/** Reads a poll's topic until its text arrives. It rejects only when `signal` aborts. */
export function findPoll(client: WakuClient, ref: PollRef, signal?: AbortSignal): Promise<PollLink> {
  const app = client.options.appName
  const topic = topicOf(app, ref)
  const unchecked = new Map<string, Poll>()
  const found = Promise.withResolvers<PollLink>()

  async function consider(poll: Poll): Promise<void> {
    const genuine = await isGenuine(app, ref, poll)
    unchecked.delete(poll.signature)
    if (genuine) found.resolve({ id: ref.id, poll, key: ref.key })
    else if (genuine === undefined && unchecked.size < mostUnchecked) unchecked.set(poll.signature, poll)
  }

  // The channel holds no entries, and saves nothing: the poll's own channel reads the topic again.
  const channel = client.open({
    topic,
    name: `text/${topic}`,
    disk: memoryDisk(),
    async accept(envelopes) {
      const payloads = await unwrapPayloads(
        ref,
        envelopes.map(({ payload }) => payload),
      )
      const messages = payloads.map((payload) => decodeMessage(ref.id, payload))
      await Promise.all(messages.flatMap(({ opening, text }) => opening ?? text ?? []).map(consider))
      return envelopes.map(() => [])
    },
  })
  const rechecking = startLoop(async () => {
    await Promise.all([...unchecked.values()].map(consider))
    return recheckMs
  })
  if (signal?.aborted) found.reject(signal.reason)
  signal?.addEventListener('abort', () => found.reject(signal.reason), { once: true })
  return found.promise.finally(() => {
    rechecking.stop()
    client.close(channel)
  })
}
