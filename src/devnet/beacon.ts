import { bls12_381 } from '@noble/curves/bls12-381'
import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex } from '@noble/hashes/utils'
import { roundTime } from '../chain/beacon/beacon.ts'
import { toHex } from '../chain/bytes.ts'
import { roundMessage } from '../chain/beacon/timelock.ts'
import { localBeacon } from './config.ts'
import { HttpError, listen, sendJson } from './http.ts'
import type { Running } from './supervisor.ts'

/** Public, like the keys of the local chain's accounts. It is fixed so that sealed polls outlast a restart. */
const secretKey = 0x68757374696e6773n

export function signRound(round: number): string {
  return toHex(bls12_381.signShortSignature(roundMessage(round), secretKey))
}

/** A relay that answers `/{hash}/public/{round}` as drand's do, and gives no round before its time. */
export function startBeacon(port: number): Promise<Running> {
  return listen(port, async (request, response) => {
    response.setHeader('access-control-allow-origin', '*')
    const [, hash, digits] = /^\/([0-9a-f]{64})\/public\/([1-9]\d{0,14})$/.exec(request.url ?? '') ?? []
    if (`0x${hash}` !== localBeacon.hash) throw new HttpError(404, 'There is no such beacon or round.')
    const round = Number(digits)
    if (roundTime(localBeacon, round) > Date.now()) throw new HttpError(425, 'That round is not due yet.')
    const signature = signRound(round).slice(2)
    const randomness = bytesToHex(sha256(Buffer.from(signature, 'hex')))
    sendJson(response, JSON.stringify({ round, randomness, signature }))
  })
}
