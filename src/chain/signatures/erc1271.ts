import { bytesToHex } from '@noble/hashes/utils'
import { bytecode as codeReader } from '../../contracts/generated/CodeReader.ts'
import { bytecode as signatureReader } from '../../contracts/generated/SignatureReader.ts'
import { readInBatches } from '../rpc/batched-read.ts'
import { encodeAddressReader, encodeReader, isPackable } from '../rpc/deployless.ts'
import { headerOnce } from '../rpc/block-header.ts'
import { known, type Reading } from '../rpc/read-result.ts'

/** Creation code may have 49,152 bytes (EIP-3860), of which the reader takes a few thousand. */
const BYTES_PER_CALL = 40_000
const MAX_SIGNATURE_BYTES = 32_768
/** The ABI encoding of a claim, less its signature. */
const CLAIM_BYTES = 192
const WRAPPER_SUFFIX = '6492'.repeat(16)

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
export async function checkContractSignatures(at: Place, items: Claim[]): Promise<Reading<boolean>[]> {
  const sound = items.filter(isSound)
  const hasCode = await readHasCode(at, [...new Set(sound.filter((c) => !isWrapped(c)).map((c) => c.signer))])

  const verdicts = new Map<Claim, Reading<boolean> | undefined>()
  const open: Claim[] = []
  for (const claim of sound) {
    const code = isWrapped(claim) ? known(true) : hasCode.get(claim.signer)
    if (code?.known && code.value) open.push(claim)
    else verdicts.set(claim, code)
  }

  const readings = await readInBatches(at.chainId, open, {
    capacity: BYTES_PER_CALL,
    weigh: ({ signature }) => CLAIM_BYTES + signature.length,
    recordBytes: 1,
    encode: (batch) =>
      encodeReader(
        signatureReader,
        ['(address,bytes32,bytes)[]'],
        [batch.map((c) => [c.signer, c.digest, c.signature])],
      ),
    decode: (record) => known(record === '01'),
    prepare: at.block === undefined ? undefined : headerOnce(at.block, at.blockHash),
  })
  open.forEach((claim, i) => verdicts.set(claim, readings[i]))
  return items.map((claim) => verdicts.get(claim) ?? known(false))
}

function isSound({ signer, digest, signature }: Claim): boolean {
  return isPackable(signer) && /^0x[0-9a-fA-F]{64}$/.test(digest) && signature.length <= MAX_SIGNATURE_BYTES
}

function isWrapped({ signature }: Claim): boolean {
  return bytesToHex(signature.subarray(-32)) === WRAPPER_SUFFIX
}

async function readHasCode(at: Place, accounts: string[]): Promise<Map<string, Reading<boolean> | undefined>> {
  const reached = at.block === undefined ? undefined : headerOnce(at.block)
  const readings = await readInBatches(at.chainId, accounts, {
    capacity: 500,
    recordBytes: 1,
    encode: (batch) => encodeAddressReader(codeReader, batch),
    decode: (record) => known(record === '01'),
    // An RPC that is behind the block may not have seen the wallet's deployment.
    async prepare(rpc) {
      await reached?.(rpc)
      return undefined
    },
  })
  return new Map(accounts.map((account, i) => [account, readings[i]]))
}
