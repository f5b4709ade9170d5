import { hexToBytes } from '@noble/hashes/utils'
import { shortAddress } from '../address.ts'
import { rpcRequest } from '../rpc/client.ts'
import { parseData } from '../rpc/parse.ts'
import { checkContractSignatures } from '../signatures/erc1271.ts'
import { loadRecoverer } from '../signatures/ecdsa.ts'
import { hashTypedData, type TypedData } from '../signatures/typed-data.ts'

export interface SignOptions {
  /** Lets a contract wallet answer `0x` before it has approved the message on-chain, as a Safe with several owners does. */
  approvalMayFollow?: boolean
}

/** Checks what a wallet answered before anything is published under the account's name. */
export async function acceptSignature(
  answer: unknown,
  data: TypedData,
  account: string,
  chainId: number | undefined,
  { approvalMayFollow = false }: SignOptions = {},
): Promise<Uint8Array> {
  if (typeof answer !== 'string' || !/^0x([0-9a-fA-F]{2})*$/.test(answer)) {
    throw new Error('Your wallet did not return a signature. Try again.')
  }
  const signature = hexToBytes(answer.slice(2))
  if (approvalMayFollow && signature.length === 0 && chainId !== undefined) {
    const code = await rpcRequest(chainId, 'eth_getCode', [account, 'latest'], parseData)
    if (code !== '0x') return signature
  }
  const digest = hashTypedData(data)
  const signer = (await loadRecoverer()).recover(hexToBytes(digest.slice(2)), signature)
  if (signer === account) {
    // Hardware wallets give 0 or 1, which `ecrecover` refuses. In a Safe's signature they mean something else.
    const v = signature[64] ?? 0
    if (v < 27) signature[64] = v + 27
    return signature
  }

  const claim = { signer: account, digest, signature }
  const [verdict] = chainId === undefined ? [] : await checkContractSignatures({ chainId }, [claim])
  if (verdict && !verdict.known) throw new Error(`Your wallet's signature could not be checked. ${verdict.cause}`)
  if (verdict?.value) return signature
  throw new Error(
    `The signature is not from ${shortAddress(account)}. Select that account in your wallet and try again.`,
  )
}
