import { verifyTypedData } from 'ethers'
import { ballotMessage, ballotSchema } from '../../../src/polls/protocol/ballot.ts'
import { decodeLink } from '../../../src/polls/protocol/link.ts'
import { verifyBallots } from '../../../src/polls/protocol/verify.ts'

/** Each says, for every ballot, whether its voter signed it. */
const verifiers = {
  async ours(link, ballots) {
    return (await verifyBallots(link, ballots)).map((proof) => proof?.ecdsa)
  },
  async ethers({ id, poll }, ballots) {
    const { domain, types } = ballotSchema(poll)
    return ballots.map(
      (one) => verifyTypedData(domain, types, ballotMessage(poll, id, one), one.signature).toLowerCase() === one.voter,
    )
  },
}

Object.assign(window, {
  async timeVerifier(name: keyof typeof verifiers, code: string, json: string) {
    const ballots = JSON.parse(json).map((ballot) => ({ ...ballot, amount: BigInt(ballot.amount) }))
    const link = decodeLink(code)
    await verifiers[name](link, ballots.slice(0, 1000))
    const started = performance.now()
    const verdicts = await verifiers[name](link, ballots)
    const ms = performance.now() - started
    return { ms, refused: [...ballots.keys()].filter((index) => !verdicts[index]) }
  },
})
