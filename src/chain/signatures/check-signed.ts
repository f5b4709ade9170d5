import { fromHex } from '../bytes.ts'
import { findChain } from '../chains.ts'
import type { TypedData } from './typed-data.ts'
import { verifySignatures } from './verify.ts'

/** `unknown`: only a contract can tell, and its chain did not answer. */
export type Verdict = 'valid' | 'invalid' | 'unknown'

/** Checks one typed message. A contract wallet is asked at the newest block of `chainId`. */
export async function checkSigned(
  { message, ...schema }: TypedData,
  { account: signer, signature, chainId }: { account: string; signature: string; chainId: number },
): Promise<Verdict> {
  const [check] = await verifySignatures(schema, [{ message, signer, signature }])
  if (check?.ecdsa) return 'valid'
  if (!check || !findChain(chainId)) return 'invalid'
  const { checkContractSignatures } = await import('./erc1271.ts')
  const claim = { signer, digest: check.digest, signature: fromHex(signature) }
  const [answer] = await checkContractSignatures({ chainId }, [claim])
  return !answer?.known ? 'unknown' : answer.value ? 'valid' : 'invalid'
}
