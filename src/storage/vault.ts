import type { Disk } from './disk.ts'
import { fromPlain, toPlain } from './tagged-json.ts'

/** A value as it lies on disk: AES-GCM under the key that `vault/<keyId>` holds. */
interface Sealed {
  sealed: 1
  keyId: string
  iv: Uint8Array<ArrayBuffer>
  data: Uint8Array<ArrayBuffer>
}

/** Encryption at rest. It also serves as the `Seal` of a log. */
export interface Vault {
  close(value: unknown): Promise<Sealed>
  open<T>(sealed: unknown): Promise<T>
}

export const vaultPrefix = 'vault/'

export function isSealed(value: unknown): value is Sealed {
  return typeof value === 'object' && value !== null && 'sealed' in value && value.sealed === 1 && 'keyId' in value
}

/**
 * The key is one that no script can read out. Two tabs that start together may each make one, so a value names
 * its key, and neither tab can overwrite the other's.
 */
export function openVault(disk: Disk): Vault {
  const keys = new Map<string, CryptoKey>()
  let writingKey: Promise<[id: string, key: CryptoKey]> | undefined

  async function findOrMakeKey(): Promise<[string, CryptoKey]> {
    const [first] = await disk.list<CryptoKey>(vaultPrefix)
    if (first) return [first[0].slice(vaultPrefix.length), first[1]]
    const key = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt'])
    const id = crypto.randomUUID()
    await disk.put(vaultPrefix + id, key)
    return [id, key]
  }

  return {
    async close(value) {
      const plain = toPlain(value)
      const [keyId, key] = await (writingKey ??= findOrMakeKey())
      const iv = crypto.getRandomValues(new Uint8Array(12))
      const data = new Uint8Array(await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, key, plain))
      return { sealed: 1, keyId, iv, data }
    },
    async open<T>(sealed: unknown) {
      if (!isSealed(sealed)) throw new Error('This value is not sealed.')
      const key = keys.get(sealed.keyId) ?? (await disk.get<CryptoKey>(vaultPrefix + sealed.keyId))
      if (!key) throw new Error('The key that sealed this value is gone.')
      keys.set(sealed.keyId, key)
      return fromPlain(await crypto.subtle.decrypt({ name: 'AES-GCM', iv: sealed.iv }, key, sealed.data)) as T
    },
  }
}
