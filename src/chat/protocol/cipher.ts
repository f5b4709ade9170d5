import { decryptAsymmetric, encryptAsymmetric, postCipher, preCipher } from '@waku/message-encryption/ecies'
import { decryptSymmetric, encryptSymmetric } from '@waku/message-encryption/symmetric'
import { SigningKey } from 'ethers/crypto'
import { fromHex } from '../../chain/bytes.ts'

export interface Opened {
  payload: Uint8Array
  /** The key that signed it, compressed. Absent if none did. */
  signer?: string
}

async function openOne(payload: Uint8Array, secret: Uint8Array): Promise<Opened | undefined> {
  const plain = postCipher(await decryptAsymmetric(payload, secret))
  const signer = plain?.sig?.publicKey
  return plain && { payload: plain.payload, signer: signer && SigningKey.computePublicKey(signer, true) }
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

  open(payloads: Uint8Array[], secret: string): Promise<(Opened | undefined)[]> {
    return Promise.all(payloads.map((payload) => openOne(payload, fromHex(secret)).catch(() => undefined)))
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
