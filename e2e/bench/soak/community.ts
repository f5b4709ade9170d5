import { until } from '../../../src/waku/testing/client.ts'
import { upTo } from './dice.ts'
import { Browser } from './participants/browser.ts'
import { Keeper } from './participants/keeper.ts'
import { Member } from './participants/member.ts'
import type { Complain } from './participants/participant.ts'
import type { Plan } from './plan.ts'
import type { Venue } from './venue.ts'

/** Everyone who takes part. */
export class Community {
  readonly members: Member[]
  readonly browser: Browser
  readonly keeper: Keeper
  /** It starts after the last fault, and has only what the nodes and the chain then hold. */
  readonly latecomer: Member
  /** The ids of the members' group, and of the one that has the browser too. */
  groups: { members: string; everyone: string }

  constructor(plan: Plan, venue: Venue, folder: string, complain: Complain) {
    this.members = upTo(plan.members).map((index) => new Member(`member${index + 1}`, venue, folder, complain))
    this.browser = new Browser(venue, folder, complain)
    this.keeper = new Keeper(venue, folder, complain)
    this.latecomer = new Member('latecomer', venue, folder, complain)
  }

  /** Starts all but the latecomer, makes them contacts and forms the groups. The browser's one contact is the first member. */
  async gather() {
    const { members, browser, keeper } = this
    const [host, ...guests] = members
    await Promise.all([
      browser.start().then(() => browser.turnChatOn()),
      ...[keeper, ...members].map((one) => one.start()),
    ])
    for (const member of members) {
      for (const other of members) if (other !== member) await member.call('accept', other.account)
    }
    await host.call('accept', browser.account)
    browser.conversations.push(host.account)

    await until(() => host.call('isConnected'))
    const create = (name: string, invited: { account: string }[]) =>
      host.call<string>(
        'createGroup',
        name,
        invited.map(({ account }) => account),
      )
    this.groups = { members: await create('Members', guests), everyone: await create('Everyone', [...guests, browser]) }
    const join = async (member: Member, group: string, size: number) => {
      const hasMembers = async (least: number) => (await member.call<number>('countMembers', group)) >= least
      await until(() => hasMembers(1), 'an invitation')
      if (member !== host) await member.call('join', group)
      await until(() => hasMembers(size), 'a whole roster')
    }
    await Promise.all([
      ...members.map((member) => join(member, this.groups.members, members.length)),
      ...members.map((member) => join(member, this.groups.everyone, members.length + 1)),
      browser.join(this.groups.everyone, members.length + 1),
    ])
  }

  async close() {
    await Promise.allSettled([...this.members, this.browser, this.keeper, this.latecomer].map((one) => one.close()))
  }
}
