import { findBeacon } from '../../chain/beacon/beacon.ts'
import { lockKey } from '../../chain/beacon/timelock.ts'
import { toHex } from '../../chain/bytes.ts'
import { siteConfig } from '../../config/site.ts'
import { choiceProblem } from '../count.ts'
import { closeBox, sealedReasonProblem } from './ballot-box.ts'
import type { BallotTerms } from './ballot.ts'
import type { PollLink } from './link.ts'

/** Gives the ballot with its choice and reason sealed, and the vote for the wallet to show. The key is not kept. */
export async function sealBallot(link: PollLink, open: BallotTerms): Promise<{ terms: BallotTerms; shown: unknown }> {
  const { poll } = link
  const seal = poll.seal!
  // An author could name a beacon whose key they hold.
  if (!findBeacon(siteConfig().beacons, seal))
    throw new Error('This site does not know the poll’s beacon, so nothing was sealed.')
  const problem = choiceProblem(poll.method, poll.answers.length, open.choice) ?? sealedReasonProblem(poll, open.reason)
  if (problem) throw new Error(problem)
  const key = toHex(crypto.getRandomValues(new Uint8Array(16)))
  const { shown, commitment, box } = closeBox(link, open, key)
  const sealed = { commitment, lock: await lockKey(seal, seal.round, key), box }
  return { terms: { ...open, choice: [], reason: '', sealed }, shown }
}
