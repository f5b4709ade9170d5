import { randomSecret, rotationMs, signDailyKey } from '../keys/daily-key.ts'
import { publicKeyOf } from '../keys/key-statement.ts'
import type { DailySecret, DeviceRecord } from './device-keys.ts'
import type { SenderContext } from './sender.ts'

/** Each step gives the record itself when it has nothing to do. */
type Step = (record: DeviceRecord, context: SenderContext) => DeviceRecord

/**
 * Two browsers can share a chat key through a backup that the first release restored. Senders use only its latest daily
 * key, so the browser that lacks that one gives the chat key up, and asks to be turned on as a device of its own.
 */
const giveUpSharedKey: Step = (record, { chatState }) => {
  const own = record.own.filter((device) => {
    const { daily, revocation } = chatState.keyring.find(chatState.account, device)
    return !daily || revocation || record.daily.some((one) => one.daily.key === daily.key)
  })
  return own.length === record.own.length ? record : { ...record, own }
}

const addDailyKey: Step = (record, { app, chatState, client }) => {
  const signing = chatState.signingKey()
  const last = record.daily.at(-1)?.daily
  // Others would refuse a date that is ahead. A first key dated 0 serves until a node has confirmed the time.
  const date = client.clock.verified ? Math.floor(client.clock.now()) : 0
  if (!signing || !record.own.includes(signing.key)) return record
  if (last?.device === signing.key && date - last.date < rotationMs(client.retention)) return record
  const secret = randomSecret()
  const terms = { account: chatState.account, device: signing.key, key: publicKeyOf(secret), date }
  return { ...record, daily: [...record.daily, { secret, daily: signDailyKey(app, terms, signing.secret) }] }
}

const noteStored: Step = (record, { keys }) => {
  const daily = record.daily.map((one): DailySecret => {
    const storedAt = one.storedAt === undefined ? keys.storedAt(one.daily) : undefined
    return storedAt === undefined ? one : { ...one, storedAt }
  })
  return daily.every((one, index) => one === record.daily[index]) ? record : { ...record, daily }
}

/** A key goes once a later one has been stored for longer than retention, by a time up to which every Store has been read. */
const dropDailyKeys: Step = (record, { client, inboxes }) => {
  const readTo = inboxes.daily?.channel.history.completeTo ?? 0
  const oldestNeeded = record.daily.findLastIndex(({ storedAt = Infinity }) => storedAt + client.retention < readTo)
  return oldestNeeded > 0 ? { ...record, daily: record.daily.slice(oldestNeeded) } : record
}

/** The last key of a revoked device has no successor, so the revocation takes the place of one. */
const dropRevokedKeys: Step = (record, { chatState, client, inboxes }) => {
  const readTo = inboxes.daily?.channel.history.completeTo ?? 0
  const daily = record.daily.filter(({ daily: { account, device } }) => {
    const { revocation } = chatState.keyring.find(account, device)
    return !revocation || revocation.date + client.retention >= readTo
  })
  return daily.length === record.daily.length ? record : { ...record, daily }
}

/** Our own sender key goes when its stream is closed, unless this browser can no longer close it. */
const dropSenderKeys: Step = (record, { chatState, client }) => {
  const canClose = (group?: string): boolean =>
    !!group && !!chatState.signingKey() && chatState.membership(group)?.joinedAt !== undefined
  const senderKeys = record.senderKeys.filter(
    ({ expires, writesTo }) => canClose(writesTo) || expires > client.clock.now(),
  )
  return senderKeys.length === record.senderKeys.length ? record : { ...record, senderKeys }
}

const allSteps = [giveUpSharedKey, addDailyKey, noteStored, dropDailyKeys, dropRevokedKeys, dropSenderKeys]

/** Replaces this device's daily key when it is due, and deletes the secrets that are no longer needed. */
export async function rotateKeys(context: SenderContext): Promise<void> {
  const { chatState, client, deviceKeys, keys, persistence, changed } = context
  const steps = client.clock.verified ? allSteps : [addDailyKey]
  if (steps.some((step) => step(deviceKeys.record, context) !== deviceKeys.record)) {
    await deviceKeys.update((record) => steps.reduce((next, step) => step(next, context), record))
    changed()
  }
  const latest = deviceKeys.record.daily.at(-1)?.daily
  if (!latest || !chatState.keyring.lacksDaily(latest)) return
  // A key that only this tab holds would be gone after a reload, and the device with it. The one before still serves.
  const isSuccessor = !!chatState.keyring.find(latest.account, latest.device).daily
  if (isSuccessor && !(await deviceKeys.save())) return
  await persistence.learn([], [latest])
  await keys.publishOwn()
}
