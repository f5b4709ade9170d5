import { recordKinds } from '../../app/records.ts'
import { collectRecords } from '../../storage/backup/records.ts'
import { toPlain } from '../../storage/tagged-json.ts'
import { isSealed, openVault } from '../../storage/vault.ts'
import { publicKeyOf } from '../keys/key-statement.ts'
import { cipher } from '../protocol/cipher.ts'
import { splitGroupPayload } from '../protocol/group-payload.ts'

const asText = (value) => new TextDecoder().decode(toPlain(value))

/** Everything on a disk, decrypted, as someone with the whole browser profile would have it. */
export async function diskText(disk) {
  const vault = openVault(disk)
  const records = await disk.list('')
  return asText(
    await Promise.all(records.map(async ([key, value]) => [key, isSealed(value) ? await vault.open(value) : value])),
  )
}

export async function backupText(disk) {
  return asText(await collectRecords({ disk, secretDisk: disk }, recordKinds))
}

/** Those of the envelopes that anything of 32 bytes in `loot` decrypts, as a private key or as a sender key. */
export async function decryptable(envelopes, loot) {
  const candidates = [...new Set(loot.match(/0x[0-9a-f]{64}(?![0-9a-f])/g))]
  // ECIES is slow, and only a secret whose public key was ever announced can have been encrypted to.
  const privateKeys = candidates.filter((secret) => loot.includes(publicKeyOf(secret)))
  const opened = []
  for (const envelope of envelopes) {
    const { topic, payload } = envelope
    const attempts = topic.includes('/group-')
      ? await Promise.all(candidates.map((key) => cipher.openForGroup(splitGroupPayload(payload).sealed, key)))
      : await cipher.open([payload], ...privateKeys)
    if (attempts.some(Boolean)) opened.push(envelope)
  }
  return opened
}
