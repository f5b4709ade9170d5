import { bytesToHex } from '@noble/hashes/utils'
import { bytecode as codeReader } from '../../contracts/generated/CodeReader.ts'
import { bytecode as signatureReader } from '../../contracts/generated/SignatureReader.ts'
import { readInBatches } from '../rpc/batched-read.ts'
import { encodeAddressReader, encodeReader, isPackable } from '../rpc/deployless.ts'
import { headerOnce } from '../rpc/block-header.ts'
import { ok, type ReadResult } from '../rpc/read-result.ts'

/** Creation code may have 49,152 bytes (EIP-3860), of which the reader takes a few thousand. */
const bytesPerCall = 40_000
const maxSignatureBytes = 32_768
/** The ABI encoding of a claim, less its signature. */
const claimBytes = 192
/** Three words of head, two of length, and the suffix. */
const leastWrapperBytes = 192
const wrapperSuffix = '6492'.repeat(16)

interface Place {
  chainId: number
  /** The latest, when absent. */
  block?: number
  blockHash?: string
}

interface Claim {
  signer: string
  digest: string
  signature: Uint8Array
}

/**
 * Asks contract wallets whether they signed: ERC-1271, and ERC-6492 for a wallet not yet deployed.
 * Never throws. An unwrapped signature of an account with no code today is false without any old state.
 */
export async function checkContractSignatures(at: Place, items: Claim[]): Promise<ReadResult<boolean>[]> {
  const sound = items.filter(isSound)
  const hasCode = await readHasCode(at, [...new Set(sound.filter((c) => !isWrapped(c)).map((c) => c.signer))])

  const verdicts = new Map<Claim, ReadResult<boolean> | undefined>()
  const open: Claim[] = []
  for (const claim of sound) {
    const code = isWrapped(claim) ? ok(true) : hasCode.get(claim.signer)
    if (code?.known && code.value) open.push(claim)
    else verdicts.set(claim, code)
  }

  const readings = await readInBatches(at.chainId, open, {
    capacity: bytesPerCall,
    weigh: ({ signature }) => claimBytes + signature.length,
    recordBytes: 1,
    encode: (batch) =>
      encodeReader(
        signatureReader,
        ['(address,bytes32,bytes)[]'],
        [batch.map((c) => [c.signer, c.digest, c.signature])],
      ),
    decode: (record) => ok(record === '01'),
    prepare: at.block === undefined ? undefined : headerOnce(at.block, at.blockHash),
  })
  open.forEach((claim, i) => verdicts.set(claim, readings[i]))
  return items.map((claim) => verdicts.get(claim) ?? ok(false))
}

function isSound(claim: Claim): boolean {
  const { signer, digest, signature } = claim
  if (isWrapped(claim) && signature.length < leastWrapperBytes) return false
  return isPackable(signer) && /^0x[0-9a-fA-F]{64}$/.test(digest) && signature.length <= maxSignatureBytes
}

function isWrapped({ signature }: Claim): boolean {
  return bytesToHex(signature.subarray(-32)) === wrapperSuffix
}

/** Whether each account has code today, by an RPC that has reached the block. */
export async function readHasCode(
  at: Place,
  accounts: string[],
): Promise<Map<string, ReadResult<boolean> | undefined>> {
  const reached = at.block === undefined ? undefined : headerOnce(at.block)
  const readings = await readInBatches(at.chainId, accounts, {
    capacity: 500,
    recordBytes: 1,
    encode: (batch) => encodeAddressReader(codeReader, batch),
    decode: (record) => ok(record === '01'),
    // An RPC that is behind the block may not have seen the wallet's deployment.
    async prepare(rpc) {
      await reached?.(rpc)
      return undefined
    },
  })
  return new Map(accounts.map((account, i) => [account, readings[i]]))
}
