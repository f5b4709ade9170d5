import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededWallet } from '../../polls/testing/signed.ts'
import { maxSmallGroup } from '../rules/join-relay.ts'
import { isAllowed, membersOf, resolveRoster } from '../rules/roster.ts'
import { absentees, person } from '../testing/people.ts'
import { day, minute, Simulation } from '../testing/simulation.ts'

const seeds = (process.env.CHAT_SEEDS ?? '1,2').split(',').map(Number)
const leastShared = 6

test.each(seeds)(
  'with lost, repeated and late packets, absences and roster changes, members agree (seed %i)',
  async (seed) => {
    const numbers = await fc.sample(fc.noBias(fc.nat(999_999)), { seed, numRuns: 20_000 })
    // The story has numbers of its own, so that it does not depend on how many packets there are.
    const source = (list) => () => list.pop() / 1_000_000
    const random = source(numbers.splice(0, 1000))
    const pick = (list) => list[Math.floor(random() * list.length)]
    const sim = new Simulation(source(numbers))
    sim.now = 1_800_000_000_000
    const browsers = []
    while (browsers.length < 5) browsers.push(await sim.start(person(seededWallet(`${seed}/${browsers.length}`))))
    const accounts = browsers.map(({ account }) => account)
    const [founder, deputy] = browsers

    // With an even seed the group is large, so that hosts pass the joins on.
    const invited = [...accounts.slice(1, 4), ...absentees(seed % 2 === 0 ? maxSmallGroup : 0)]
    const group = await founder.session.groups.create('Committee', invited)
    await sim.settle()
    for (const { session } of browsers.slice(1, 4)) await session.groups.join(group)
    await sim.settle()
    await founder.session.groups.actOn(group, 'promote', deputy.account)
    await sim.settle()
    const rosterOf = ({ session }) => session.chatState.roster(group)
    const written = []
    // Nothing more is taken from someone who has been removed, so what was lost of theirs stays lost.
    const counts = ({ people }, author) =>
      people.get(author)?.joinedAt !== undefined && people.get(author).removedAt === undefined
    const owedTo = (roster, account) =>
      written.filter(({ author, surely }) => counts(roster, author) && surely.includes(account)).map(({ text }) => text)
    const countShared = (roster) => membersOf(roster).flatMap((account) => owedTo(roster, account)).length

    async function write(browser) {
      const before = membersOf(rosterOf(browser))
      const text = `Text ${written.length}`
      const id = await browser.session.send(group, text)
      for (let steps = 0; steps < 4 && !browser.session.chatState.dispatches.has(id); steps++) await sim.step()
      // Whom the author took for a member both when writing and when sending, and whom at either time.
      const after = membersOf(rosterOf(browser))
      // A text is owed to nobody who had left by then, and to nobody at all if it waits because its author was removed.
      const hasLeft = (one) => browsers[accounts.indexOf(one)].session.chatState.membership(group).status === 'left'
      const isHeld = !after.includes(browser.account) && !browser.session.chatState.dispatches.has(id)
      written.push({
        text,
        author: browser.account,
        surely: before.filter((one) => after.includes(one) && !hasLeft(one) && !isHeld),
        possibly: [...before, ...after],
      })
    }

    async function changeRoster({ session, account: author }) {
      const options = [
        ...['join', 'join', 'join', 'join', 'leave'].map((action) => ({ action, subjects: [] })),
        ...['invite', 'invite', 'invite', 'remove', 'promote', 'demote'].flatMap((action) =>
          accounts.map((one) => ({ action, subjects: [one] })),
        ),
      ]
      const roster = session.chatState.roster(group)
      const mayGo = (action) => (action !== 'leave' && action !== 'remove') || membersOf(roster).length > 3
      const allowed = options.filter((option) => mayGo(option.action) && isAllowed(roster, { author, ...option }))
      const { action, subjects } = pick(allowed) ?? {}
      if (action === 'join' || action === 'leave') await session.groups[action](group)
      else if (action === 'invite') await session.groups.invite(group, subjects)
      else if (action) await session.groups.actOn(group, action, subjects[0])
    }

    sim.faults = { lose: 0.2, repeat: 0.1, delay: 0.2 }
    for (let turn = 0; turn < 36; turn++) {
      const [browser, chance] = [pick(browsers), random()]
      const status = browser.online && browser.session.chatState.membership(group)?.status
      if (!browser.online) await browser.open()
      else if (chance < 0.12) await browser.close()
      else if (status === 'member' && chance < 0.65) await write(browser)
      else if (status) await changeRoster(browser)
      if (turn % 12 === 11) sim.now += pick([day, 3 * day])
      else sim.now += pick([0, 0, 0, 3 * minute])
      if (random() < 0.7) await sim.step()
    }

    // A story can end with few texts that count. Those who remain then write more, over the same bad network.
    const outcome = resolveRoster(
      group,
      new Map(browsers.flatMap(({ session }) => [...session.chatState.changes(group)])),
    )
    const remaining = browsers.filter(({ account }) => membersOf(outcome).includes(account))
    for (let turn = 0; turn < 20 && countShared(outcome) < leastShared; turn++) {
      const browser = pick(remaining)
      if (!browser.online) await browser.open()
      if (browser.session.chatState.membership(group).status === 'member') await write(browser)
    }

    sim.faults = { lose: 0, repeat: 0, delay: 0 }
    for (const browser of browsers) if (!browser.online) await browser.open()
    await sim.wait(0, minute, day, minute, minute, day, minute, minute)
    await sim.stop()

    const members = browsers.filter(({ session }) => session.chatState.membership(group)?.status === 'member')
    const roster = rosterOf(members[0])
    expect(members.map(({ account }) => account).sort()).toEqual(membersOf(roster).sort())
    for (const member of members) {
      expect(rosterOf(member).people).toEqual(roster.people)
      expect(member.texts(group)).toEqual(expect.arrayContaining(owedTo(roster, member.account)))
      expect(member.session.missed(group).authors.filter((author) => counts(roster, author))).toEqual([])
      for (const other of members) {
        const inBoth = (a, b) => a.texts(group).filter((text) => b.texts(group).includes(text))
        expect(inBoth(member, other)).toEqual(inBoth(other, member))
      }
    }
    for (const browser of browsers) {
      const allowed = written.filter(({ possibly }) => possibly.includes(browser.account)).map(({ text }) => text)
      expect(allowed).toEqual(expect.arrayContaining(browser.texts(group)))
    }
    expect(countShared(roster)).toBeGreaterThanOrEqual(leastShared)
  },
)
