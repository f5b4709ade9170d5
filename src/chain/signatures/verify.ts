import { sha256 } from '@noble/hashes/sha2'
import { fromHex, toHex } from '../bytes.ts'
import { recoverSigners } from './worker-pool.ts'
import type { TypedDataSchema } from './struct-hasher.ts'

export interface SignatureCheck {
  /** The digest, for a signature that ECDSA confirms. Otherwise unique to the signature too, so that a forged copy hides nothing. */
  id: string
  digest: string
  /** If false, only the signer's contract can still accept it: see `checkContractSignatures`. */
  ecdsa: boolean
}

/** Checks typed messages against the accounts that are said to have signed them. A malformed message gives nothing. */
export async function verifySignatures(
  schema: TypedDataSchema,
  items: { message: Record<string, unknown>; signer: string; signature: string }[],
): Promise<(SignatureCheck | undefined)[]> {
  const signed = items.map(({ message, signature }) => ({ message, signature }))
  return (await recoverSigners(schema, signed)).map(({ digest, signer }, index) => {
    if (!digest) return undefined
    const ecdsa = signer === items[index]!.signer
    return { id: ecdsa ? digest : `${digest}-${toHex(sha256(fromHex(signed[index]!.signature)))}`, digest, ecdsa }
  })
}
