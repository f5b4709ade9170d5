// The package's index instantiates five WebAssembly modules on import; this file of it has only the curve.
import {
  CompressionFlag,
  ContextFlag,
  instantiateSecp256k1Wasm,
} from '@bitauth/libauth/build/lib/bin/secp256k1/secp256k1-wasm.js'
import { createKeccak } from 'hash-wasm'
import { createHasher, type Hasher, type TypedDataSchema } from './struct-hasher.ts'

export interface Recoverer {
  hasher(schema: TypedDataSchema): Hasher
  /** Who signed. Takes 65 bytes with a low s and a v of 0, 1, 27 or 28; anything else has no signer. */
  recover(digest: Uint8Array, signature: Uint8Array): string | undefined
}

let loading: Promise<Recoverer> | undefined

/** libsecp256k1 and Keccak in WebAssembly, loaded once a thread. */
export function loadRecoverer(): Promise<Recoverer> {
  return (loading ??= load())
}

async function load(): Promise<Recoverer> {
  const [curve, sponge] = await Promise.all([instantiateSecp256k1Wasm(), createKeccak(256)])
  const keccak = (data: Uint8Array): Uint8Array => sponge.init().update(data).digest('binary')

  const context = curve.contextCreate(ContextFlag.VERIFY)
  const digestAt = curve.malloc(32)
  const compactAt = curve.malloc(65)
  const parsedAt = curve.malloc(65)
  const pointAt = curve.malloc(64)
  const keyAt = curve.malloc(65)
  const keyLengthAt = curve.mallocSizeT(65)
  const key = curve.heapU8.subarray(keyAt + 1, keyAt + 65)

  function recover(digest: Uint8Array, signature: Uint8Array): string | undefined {
    const v = signature[64]
    if (digest.length !== 32 || signature.length !== 65 || !(v === 0 || v === 1 || v === 27 || v === 28)) return
    curve.heapU8.set(digest, digestAt)
    curve.heapU8.set(signature, compactAt)
    if (!curve.signatureParseCompact(context, parsedAt, compactAt)) return
    // Normalising reports whether s was high.
    if (curve.signatureNormalize(context, parsedAt, parsedAt)) return
    if (!curve.recoverableSignatureParse(context, parsedAt, compactAt, v % 27)) return
    if (!curve.recover(context, pointAt, parsedAt, digestAt)) return
    curve.pubkeySerialize(context, keyAt, keyLengthAt, pointAt, CompressionFlag.UNCOMPRESSED)
    return `0x${sponge.init().update(key).digest('hex').slice(24)}`
  }

  return { hasher: (schema) => createHasher(keccak, schema), recover }
}
