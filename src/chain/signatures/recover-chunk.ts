import { fromHex, toHex } from '../bytes.ts'
import { loadRecoverer } from './ecdsa.ts'
import type { TypedDataSchema } from './struct-hasher.ts'

export interface Signed {
  message: Record<string, unknown>
  /** Hex, which crosses to a worker faster than bytes do. */
  signature: string
}

export interface Recovered {
  /** Empty when the message does not fit its type. */
  digest: string
  signer: string | undefined
}

/** Hashes and recovers on the calling thread. */
export async function recoverChunk(schema: TypedDataSchema, items: Signed[]): Promise<Recovered[]> {
  const { hasher, recover } = await loadRecoverer()
  const hash = hasher(schema)
  return items.map(({ message, signature }) => {
    try {
      const digest = hash(message)
      return { digest: toHex(digest), signer: recover(digest, fromHex(signature)) }
    } catch {
      return { digest: '', signer: undefined }
    }
  })
}
