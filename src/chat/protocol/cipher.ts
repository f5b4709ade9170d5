import { decryptAsymmetric, encryptAsymmetric, postCipher, preCipher } from '@waku/message-encryption/ecies'
import { decryptSymmetric, encryptSymmetric } from '@waku/message-encryption/symmetric'
import { SigningKey } from 'ethers/crypto'
import { fromHex } from '../../chain/bytes.ts'

export interface Opened {
  payload: Uint8Array
  /** The key that signed it, compressed. Absent if none did. */
  signer?: string
}

function readSigned(decrypted: Uint8Array): Opened | undefined {
  const plain = postCipher(decrypted)
  const signer = plain?.sig?.publicKey
  return plain && { payload: plain.payload, signer: signer && SigningKey.computePublicKey(signer, true) }
}

async function openOne(payload: Uint8Array, secrets: string[]): Promise<Opened | undefined> {
  for (const secret of secrets) {
    try {
      return readSigned(await decryptAsymmetric(payload, fromHex(secret)))
    } catch {
      // It is for another key.
    }
  }
  return undefined
}

/** 26/WAKU2-PAYLOAD. Whatever does not decrypt comes back undefined. */
export const cipher = {
  /** Signs and pads anew for each key, so that no two copies have anything in common. */
  async seal(payload: Uint8Array, secret: string, key: string): Promise<Uint8Array> {
    return encryptAsymmetric(
      await preCipher(payload, fromHex(secret)),
      fromHex(SigningKey.computePublicKey(key, false)),
    )
  },

  /** Tries the secrets in order. */
  open(payloads: Uint8Array[], ...secrets: string[]): Promise<(Opened | undefined)[]> {
    return Promise.all(payloads.map((payload) => openOne(payload, secrets)))
  },

  async sealForGroup(payload: Uint8Array, secret: string, senderKey: string): Promise<Uint8Array> {
    return encryptSymmetric(await preCipher(payload, fromHex(secret)), fromHex(senderKey))
  },

  openForGroup(payload: Uint8Array, senderKey: string): Promise<Opened | undefined> {
    return decryptSymmetric(payload, fromHex(senderKey))
      .then(readSigned)
      .catch(() => undefined)
  },

  async wrap(payload: Uint8Array, key: Uint8Array): Promise<Uint8Array> {
    return encryptSymmetric(await preCipher(payload), key)
  },

  unwrap(payloads: Uint8Array[], key: Uint8Array): Promise<(Uint8Array | undefined)[]> {
    const one = async (payload: Uint8Array): Promise<Uint8Array | undefined> =>
      postCipher(await decryptSymmetric(payload, key))?.payload
    return Promise.all(payloads.map((payload) => one(payload).catch(() => undefined)))
  },
}

export type Cipher = typeof cipher
