import { verifyTypedData } from 'ethers'
import { ballotMessage, ballotSchema } from '../../../src/polls/protocol/ballot.ts'
import { decodeLink } from '../../../src/polls/protocol/link.ts'
import { verifyBallots } from '../../../src/polls/protocol/verify.ts'

/** Each gives the time that it took to confirm every ballot, and throws if it could not. */
const verifiers = {
  async ours(link, ballots) {
    return (await verifyBallots(link, ballots)).every((proof) => proof?.ecdsa)
  },
  async ethers({ id, poll }, ballots) {
    const { domain, types } = ballotSchema(poll)
    return ballots.every(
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
    if (!(await verifiers[name](link, ballots))) throw new Error(`${name} refused a good ballot.`)
    return performance.now() - started
  },
})
