import { hexlify, randomBytes, type Wallet } from 'ethers'
import { firstRoundFrom } from '../../chain/beacon/beacon.ts'
import { lockKey } from '../../chain/beacon/timelock.ts'
import { localBeacon } from '../../devnet/config.ts'
import { closeBox } from '../protocol/ballot-box.ts'
import type { BallotTerms } from '../protocol/ballot.ts'
import type { PollLink } from '../protocol/link.ts'
import { sealDelayMs } from '../protocol/version2.ts'
import { makeBallot } from './signed.ts'

/** The terms that seal a poll to the local beacon. */
export function sealedTerms(endTime: number, units = { symbol: 'votes', decimals: 0 }) {
  const seal = { ...localBeacon, round: firstRoundFrom(localBeacon, endTime + sealDelayMs), reasonBytes: 280 }
  return { endTime, units, seal }
}

export const randomKey = () => hexlify(randomBytes(16))

/** A dishonest voter can lock another key than the box's, or put another choice in the box than they sign. */
export async function makeSealedBallot(
  link: PollLink,
  wallet: Wallet,
  terms: Partial<BallotTerms>,
  { key = randomKey(), lockedKey = undefined as string | undefined, boxedChoice = terms.choice } = {},
) {
  const { seal } = link.poll
  const vote = { voter: wallet.address.toLowerCase(), choice: terms.choice, reason: terms.reason ?? '' }
  const { commitment, shown } = closeBox(link, vote, key)
  const { box } = closeBox(link, { ...vote, choice: boxedChoice }, key)
  const sealed = { commitment, lock: await lockKey(seal, seal.round, lockedKey ?? key), box }
  const timestamp = link.poll.timestamp + 1
  return { ...makeBallot(link, wallet, { timestamp, ...terms, choice: [], reason: '', sealed }, shown), key }
}
