import { id } from 'ethers'
import { signRound } from '../../devnet/beacon.ts'
import { signWithdrawal } from '../protocol/signing.ts'
import { makeSealedBallot, sealedTerms } from './sealed.ts'
import { makePoll, seededWallet, signerOf } from './signed.ts'

/** A poll that uses all that version 2 adds, with a sealed ballot, what opens it, and a withdrawal. */
export async function version2Example() {
  const [author, voter] = ['author', 'voter'].map(seededWallet)
  const timestamp = 1_800_000_000_000
  const token = { chainId: 31337, token: `0x${'11'.repeat(20)}`, block: 1, blockHash: id('block'), timepoint: 0n }
  const link = makePoll(author, {
    ...sealedTerms(timestamp + 3_600_000),
    timestamp,
    startTime: timestamp + 1,
    weighted: true,
    sources: [
      { kind: 'list', multiplier: '1', decimals: 0, members: [{ address: voter.address.toLowerCase(), weight: 9n }] },
      { kind: 'erc1155', multiplier: '2', decimals: 0, ...token, tokenId: 3n },
    ],
  })
  const terms = { choice: [1], amount: 5n, reason: 'Sun' }
  const { key, ...ballot } = await makeSealedBallot(link, voter, terms, { key: `0x${'a5'.repeat(16)}` })
  const withdrawing = { timestamp: timestamp + 2, reason: 'A typo', replacement: '' }
  const withdrawal = await signWithdrawal(link, withdrawing, signerOf(author))
  return { link, author, ballot, key, withdrawal, beaconSignature: signRound(link.poll.seal.round) }
}
