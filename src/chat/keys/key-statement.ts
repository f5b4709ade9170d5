import { SigningKey } from 'ethers/crypto'
import { maxPollSignatureBytes, toHex } from '../../chain/bytes.ts'
import { checkSigned, type Verdict } from '../../chain/signatures/check-signed.ts'
import type { TypedData } from '../../chain/signatures/typed-data.ts'

/** A wallet's statement that a chat key is its own or, if `revoked`, that it never will be again. */
export interface Statement {
  account: string
  /** The public key, compressed, in hex. */
  key: string
  date: number
  /** Where a contract wallet is asked about its signature. */
  chainId: number
  revoked: boolean
  signature: string
}

type Terms = Omit<Statement, 'signature'>

/** The account's wallet, on a chain of the configuration. */
export interface Signer {
  chainId: number
  sign(data: TypedData): Promise<Uint8Array>
}

const fields = [
  { name: 'action', type: 'string' },
  { name: 'app', type: 'string' },
  { name: 'account', type: 'address' },
  { name: 'key', type: 'bytes' },
  { name: 'date', type: 'uint64' },
]

export function statementData(app: string, { account, key, date, chainId, revoked }: Terms): TypedData {
  const action = revoked ? 'Revoke this chat key for good' : 'Let this key read and write my chat messages'
  return {
    domain: { name: 'Hustings chat', version: '1', chainId },
    types: { ChatKey: fields },
    primaryType: 'ChatKey',
    message: { action, app, account, key, date },
  }
}

/** Covers the signature too, so that a forged copy never passes for the real one. */
export function statementId({ account, key, date, chainId, revoked, signature }: Statement): string {
  return [account, key, revoked, String(date).padStart(16, '0'), chainId, signature].join('/')
}

export function publicKeyOf(secret: string): string {
  return SigningKey.computePublicKey(secret, true)
}

export function isOnCurve(key: string): boolean {
  try {
    return !!SigningKey.computePublicKey(key)
  } catch {
    return false
  }
}

export async function signStatement(app: string, terms: Omit<Terms, 'chainId'>, signer: Signer): Promise<Statement> {
  const whole = { ...terms, chainId: signer.chainId }
  const signature = await signer.sign(statementData(app, whole))
  if (signature.length > maxPollSignatureBytes)
    throw new Error('Your wallet’s signature is too long for chat to carry.')
  return { ...whole, signature: toHex(signature) }
}

export async function checkStatement(app: string, statement: Statement): Promise<Verdict> {
  return isOnCurve(statement.key) ? checkSigned(statementData(app, statement), statement) : 'invalid'
}
