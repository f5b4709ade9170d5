import { sleep } from '../../../src/async/loop.ts'
import { signBallot } from '../../../src/contracts/testing/spaces.ts'
import { verifyBallots } from '../../../src/polls/protocol/verify.ts'
import { makeBallot } from '../../../src/polls/testing/signed.ts'
import { encodeBallots, proposalTopic } from '../../../src/proposals/protocol/wire.ts'
import { nameOf, type Expected } from './checks.ts'
import type { Community } from './community.ts'
import { dice, upTo, type Dice } from './dice.ts'
import type { Member } from './participants/member.ts'
import type { Chatter } from './participants/participant.ts'
import type { Plan } from './plan.ts'
import type { Venue } from './venue.ts'

/** What the community sends, and the record of it that the checks go by. */
export class Workload {
  readonly #plan: Plan
  readonly #venue: Venue
  readonly #community: Community
  /** By voter, the latest choice in the poll and the vote on the proposal. */
  readonly #choices = new Map<string, number>()
  readonly #supports = new Map<string, number>()
  readonly #textReaders = new Map<string, string[]>()
  readonly #interrupted = new Map<string, string>()
  ballots = 0
  texts = 0

  constructor(plan: Plan, venue: Venue, community: Community) {
    this.#plan = plan
    this.#venue = venue
    this.#community = community
  }

  /** Sends at a steady rate. A trickle of ballots goes on until `faults` have ended. */
  async run(faults: Promise<unknown>) {
    const { seed, seconds, ballots, ballotsPerMessage, proposalVoters, browserVotes, texts } = this.#plan
    const { members, browser, groups } = this.#community
    const everyone = [...members, browser]
    let areFaultsOver = false
    void Promise.allSettled([faults]).then(() => (areFaultsOver = true))

    async function spread(
      name: string,
      count: number,
      send: (roll: Dice, index: number) => Promise<unknown>,
      goOn = false,
    ) {
      const [roll, sends] = [dice(`${seed} ${name}`), []]
      for (let index = 0; index < count || (goOn && !areFaultsOver); index++) {
        if (index > 0) await sleep((seconds * 1000) / count)
        // A sender that is down holds nobody else up. A failure is met below.
        sends.push(send(roll, index))
        sends.at(-1).catch(() => {})
      }
      await Promise.all(sends)
    }
    await Promise.all([
      spread('ballots', ballots / ballotsPerMessage, (roll) => this.cast(roll.pick(members), ballotsPerMessage), true),
      spread('votes', proposalVoters, (roll, index) => this.#vote(roll.pick(members), index, roll.below(3))),
      spread('browser', browserVotes, () => browser.cast(this.#nextChoice(browser.account))),
      browser.voteOnProposal(1).then(() => this.#supports.set(browser.account, 1)),
      spread('direct', texts.direct, (roll) => this.#write(roll.shuffled(members).slice(0, 2))),
      spread('group', texts.group, (roll) => this.#write(roll.shuffled(members), groups.members)),
      spread('browser direct', texts.browserDirect, (_, index) =>
        this.#write(index % 2 === 0 ? [browser, members[0]] : [members[0], browser]),
      ),
      spread('browser group', texts.browserGroup, (roll, index) =>
        this.#write(index % 4 === 0 ? everyone.toReversed() : roll.shuffled(everyone), groups.everyone),
      ),
    ])
  }

  /** Sends the next voters' ballots in one message, and gives the id of the first. Once all have voted, they change their votes in turn. */
  async cast(sender: Member, count = 1): Promise<string> {
    const { poll, pollVoters } = this.#venue
    const ballots = upTo(count).map(() => {
      const voter = pollVoters[this.ballots++ % pollVoters.length]
      return makeBallot(poll, voter, { choice: [this.#nextChoice(voter.address.toLowerCase())], amount: 1n })
    })
    const [{ id }] = await verifyBallots(poll, ballots.slice(0, 1))
    await sender.call('cast', id, ballots)
    return id
  }

  /** The browser's pages and the chain give totals, so they are held to those alone. */
  expected(): Expected {
    const { members, latecomer, keeper } = this.#community
    const listers = [...members, latecomer].map(({ name }) => name)
    const totals = (choices: Map<string, number>) =>
      upTo(3).map((answer) => [...choices.values()].filter((choice) => choice === answer).length)
    return {
      readers: new Map([
        ...[...this.#choices].map(([voter, choice]) => [nameOf.ballot(voter, choice), [...listers, keeper.name]]),
        ...[...this.#supports].map(([voter, support]) => [nameOf.vote(voter, support), listers]),
        ...this.#textReaders,
      ]),
      interrupted: this.#interrupted,
      totals: { poll: totals(this.#choices), proposal: totals(this.#supports) },
    }
  }

  #nextChoice(voter: string): number {
    const choice = ((this.#choices.get(voter) ?? parseInt(voter.slice(-4), 16)) + 1) % 3
    this.#choices.set(voter, choice)
    return choice
  }

  async #vote(sender: Member, index: number, support: number) {
    const { net, proposal, scope, proposalVoters } = this.#venue
    const ballot = await signBallot(proposalVoters[index], scope, support, 1n)
    this.#supports.set(ballot.voter.toLowerCase(), support)
    const topic = proposalTopic(net.config.appName, proposal)
    await sender.call('publish', { id: ballot.voter, label: 'Ballot', topic, payload: encodeBallots([ballot]) })
  }

  /** The first of `people` writes, to the group or else to the second. */
  async #write(people: Chatter[], group?: string) {
    const [writer, other] = people
    const text = `Message ${++this.texts} from ${writer.name} to ${group ? 'a group' : other.name}`
    const item = nameOf.text(text)
    this.#textReaders.set(
      item,
      people.map(({ name }) => name),
    )
    if (!(await writer.say(group ?? other.account, text))) this.#interrupted.set(item, writer.name)
  }
}
