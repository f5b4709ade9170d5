import { chunked } from '../../src/async/chunk.ts'
import { takeSnapshot } from '../../src/chain/power/snapshot.ts'
import * as PlainToken from '../../src/contracts/generated/PlainToken.ts'
import { seededWallet } from '../../src/polls/testing/signed.ts'
import { startNetwork } from '../support/network.ts'
import { badCount, balance, makeVoters } from './crowd-ballots.ts'
import { archivePoll } from './crowd-poll.ts'
import { crowdSize } from './size.ts'

export type Crowd = Awaited<ReturnType<typeof startCrowd>>

/** A network of its own, with a plain ERC-20 in which every holder has a balance of their own in storage. */
export async function startCrowd(size: number) {
  // A chain that waits for its part to start should not take the processor from the others.
  const net = await startNetwork({ restAfterSeconds: 15 })
  try {
    const voters = await makeVoters(size)
    /** Holders who cast no good ballot, and holders who vote while a page is open. */
    const [absent, newcomers] = [await makeVoters(badCount(voters), 'absent'), await makeVoters(21, 'newcomer')]
    const token = await net.deploy(PlainToken, 'Crowd', 'CROWD', 18)
    const holders = [seededWallet('author'), ...voters, ...absent, ...newcomers].map(({ address }) => address)
    for (const batch of chunked(holders, 1000)) {
      await (await token.mintMany(batch, balance, { gasLimit: 29_000_000 })).wait()
    }
    const snapshot = await takeSnapshot(31337, (await token.getAddress()).toLowerCase(), 'balance')
    return { net, snapshot, voters, absent, newcomers }
  } catch (error) {
    await net.close()
    throw error
  }
}

/** Makes something when it is first asked for, and only then. */
export function once<T>(make: () => Promise<T>): (() => Promise<T>) & { made?: Promise<T> } {
  const get = (): Promise<T> => (shared.made ??= make())
  const shared: ReturnType<typeof once<T>> = get
  return shared
}

/** The crowd and the open poll that several parts share. */
export const sharedCrowd = once(() => startCrowd(crowdSize))
export const plainPoll = once(async () => archivePoll(await sharedCrowd()))

export async function closeSharedCrowd(): Promise<void> {
  const crowd = await sharedCrowd.made?.catch(() => undefined)
  await crowd?.net.close()
}
