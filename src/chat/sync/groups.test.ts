import { afterEach, beforeEach, expect, test } from 'vitest'
import { recordKinds } from '../../app/records.ts'
import { collectRecords, restoreRecords } from '../../storage/backup/records.ts'
import { signChange } from '../protocol/change.ts'
import { cipher } from '../protocol/cipher.ts'
import { joinGroupPayload } from '../protocol/group-payload.ts'
import { groupTopic, inboxTopic } from '../protocol/topic.ts'
import { changeId, encodePacket, withNoteId } from '../protocol/wire.ts'
import { maxInvitations } from '../rules/admission.ts'
import { membersOf } from '../rules/roster.ts'
import { app } from '../testing/people.ts'
import { day, lastingDisk, minute, Simulation } from '../testing/simulation.ts'
import { decryptable, diskText } from '../testing/theft.ts'

let sim, ann, ben, cat, group

beforeEach(async () => {
  sim = new Simulation()
  ;[ann, ben, cat] = [await sim.start(), await sim.start(), await sim.start()]
  group = await ann.session.groups.create('Committee', [ben.account, cat.account])
  await sim.settle()
})
afterEach(() => sim.stop())

async function join(...browsers) {
  for (const { session } of browsers) await session.groups.join(group)
  await sim.settle()
}
async function say(browser, text) {
  const id = await browser.session.send(group, text)
  await sim.settle()
  return id
}
const members = ({ session }) => membersOf(session.chatState.roster(group))
const onTopic = () => sim.traffic.filter(({ topic }) => topic === groupTopic(app, group))

test('an invitation from a stranger is a silent request, one from a contact is not, and one from a blocked address is dropped', async () => {
  const listed = () => ben.session.conversations().flatMap(({ roster, status }) => (roster ? [status] : []))
  expect(listed()).toEqual(['request'])
  expect(ben.session.mayQuote(ben.session.conversations()[0])).toBe(false)
  expect(sim.traffic.filter(({ topic }) => topic.includes('/inbox-'))).toHaveLength(2)
  for (let index = 0; index < maxInvitations; index++) await ann.session.groups.create(`More ${index}`, [ben.account])
  await sim.settle()
  expect(listed()).toHaveLength(maxInvitations)

  await ben.session.accept(ann.account)
  expect(new Set(listed())).toEqual(new Set(['accepted']))
  await cat.session.block(ann.account)
  const unwanted = await ann.session.groups.create('Unwanted', [cat.account])
  await sim.settle()
  expect(cat.session.chatState.groups()).not.toContain(unwanted)
  expect(cat.session.conversations().filter(({ roster }) => roster)).toEqual([])
})

test('members find each other with no admin online, and a text is then one message', async () => {
  await ann.close()
  await join(ben)
  await join(cat)
  const id = await say(ben, 'Hello')
  const before = sim.traffic.length
  await say(ben, 'A mistaek')
  await cat.session.markRead(group)
  await sim.wait(10 * minute)
  const toAnn = ({ topic }) => topic === inboxTopic(app, ann.account)
  expect(sim.traffic.slice(before).filter((envelope) => !toAnn(envelope))).toHaveLength(1)

  await ben.session.edit(group, ben.session.chatState.conversation(group).messages[1].id, 'A mistake')
  await cat.session.react(group, id, '🎉')
  await cat.session.delete(group, id)
  await ann.open()
  await sim.settle()
  for (const browser of [ann, ben, cat]) {
    expect(browser.texts(group)).toEqual(['Hello', 'A mistake'])
    expect(browser.session.chatState.conversation(group).messages[0].reactions).toEqual([
      { sender: cat.account, emoji: '🎉' },
    ])
  }
  expect([ann, cat].map(({ session }) => session.chatState.conversation(group).unread.length)).toEqual([2, 0])
})

test('no key of a new member opens what came before, and none of a removed member what came after', async () => {
  await join(ben)
  await say(ann, 'Before Cat')
  await join(cat)
  await say(ann, 'All three')
  await ann.session.groups.actOn(group, 'remove', ben.account)
  await say(ann, 'After Ben')
  await say(cat, 'Also after')
  await sim.wait(minute, 10 * minute)
  expect(ben.texts(group)).toEqual(['Before Cat', 'All three'])
  expect(cat.texts(group)).toEqual(['All three', 'After Ben', 'Also after'])
  expect(await decryptable(onTopic(), await diskText(ben.disk))).toEqual(onTopic().slice(0, 2))
  expect(await decryptable(onTopic(), await diskText(cat.disk))).toEqual(onTopic().slice(1))
  expect(ben.session.chatState.membership(group).status).toBe('removed')
  await expect(ben.session.send(group, 'Let me in')).rejects.toThrow('not a member')
})

/** A member with a client of their own making. */
function rogue({ session, account }) {
  const { secret, key } = session.chatState.signingKey()
  const { binding } = session.chatState.keyring.find(account, key)
  const note = (kind, more) =>
    withNoteId({ sender: account, recipient: '', group, clock: sim.now, kind, text: '', refs: [], ...more })
  const packet = (notes, changes?) => encodePacket({ app, sent: sim.now, statements: [binding], notes, changes })
  return {
    note,
    change(more) {
      const body = {
        group,
        author: account,
        clock: sim.now,
        name: '',
        parents: session.chatState.roster(group).heads,
        ...more,
      }
      return { ...body, id: changeId(body), binding, signature: signChange(app, changeId(body), secret) }
    },
    async tell(other, notes, changes?) {
      const [daily] = session.chatState.keyring.dailyKeys(other.account)
      sim.publish(inboxTopic(app, other.account), await cipher.seal(packet(notes, changes), secret, daily.key))
      await sim.wait(minute)
    },
    /** Uses a sender key that someone else handed out. */
    async broadcast(disk, notes) {
      const [, stream, senderKey] = /"stream":"(\w+)","secret":"(\w+)"/.exec(await diskText(disk))
      sim.publish(
        groupTopic(app, group),
        joinGroupPayload(stream, await cipher.sealForGroup(packet(notes), secret, senderKey)),
      )
      await sim.settle()
    },
  }
}

test('a member cannot write in another’s name, change the roster, or ask for what came before them', async () => {
  await join(ben)
  await say(ann, 'Before Cat')
  await join(cat)
  await say(ann, 'Welcome')
  const bad = rogue(cat)
  await bad.broadcast(cat.disk, [bad.note('text', { text: 'In my own name' })])
  await bad.broadcast(cat.disk, [bad.note('text', { sender: ann.account, text: 'Forged' })])
  await bad.tell(ben, [bad.note('text', { sender: ann.account, text: 'Forged' })])
  const annsBinding = cat.session.chatState.keyring.current(ann.account)[0]
  const removal = { action: 'remove', subjects: [ben.account] }
  const asAnn = bad.change({ ...removal, author: ann.account })
  for (const change of [
    bad.change(removal),
    asAnn,
    { ...asAnn, binding: annsBinding },
    { ...asAnn, binding: { ...asAnn.binding, account: ann.account } },
  ]) {
    await bad.tell(ben, [bad.note('sync')], [change])
  }
  const [early] = ann.session.chatState.streams.keys()
  await bad.tell(ann, [bad.note('request', { stream: early, numbers: [1] })])
  expect(ben.texts(group)).toEqual(['Before Cat', 'Welcome', 'In my own name'])
  expect(cat.texts(group)).not.toContain('Before Cat')
  expect(members(ben)).toEqual([ann, ben, cat].map(({ account }) => account))

  const whileIn = sim.now
  await ann.session.groups.actOn(group, 'remove', cat.account)
  await sim.wait(0, minute)
  await bad.broadcast(cat.disk, [bad.note('text', { text: 'Backdated', clock: whileIn })])
  await bad.tell(ben, [bad.note('text', { text: 'Backdated', clock: whileIn })])
  expect(ben.texts(group)).not.toContain('Backdated')
})

test('after a long absence a member is shown the gap, and gets what they missed when its author is back', async () => {
  await join(ben, cat)
  await say(ben, 'First')
  await cat.close()
  await say(ben, 'Missed')
  await ben.session.delete(group, await say(ben, 'Regretted'))
  await say(ann, 'Missed too')
  await sim.wait(day, day, day)
  await ben.close()
  await cat.open()
  await sim.wait(0, minute, minute)
  expect(cat.texts(group)).toEqual(['First', 'Missed too'])
  expect(cat.session.missed(group).absence).toBeDefined()
  expect(ann.session.missed(group)).toEqual({ authors: [] })

  await ben.open()
  await sim.wait(0, minute, 3 * minute)
  expect(cat.texts(group)).toEqual(['First', 'Missed', 'Missed too'])
  await cat.session.dismissMissed(group)
  expect(cat.session.missed(group)).toEqual({ authors: [] })
})

test('a lost packet names its author until it has come', async () => {
  await join(ben, cat)
  await say(ben, 'One')
  sim.passes = () => false
  await say(ben, 'Two')
  sim.passes = () => true
  await say(ben, 'Three')
  expect(cat.session.missed(group).authors).toEqual([ben.account])
  await sim.wait(minute)
  expect(cat.texts(group)).toEqual(['One', 'Two', 'Three'])
  expect(cat.session.missed(group).authors).toEqual([])
})

test('a second device and a restored browser take part, read marks reach them, and a revoked one reads no more', async () => {
  await join(ben, cat)
  await say(ann, 'Before the phone')
  const disk = lastingDisk()
  await ben.close()
  await restoreRecords(
    await collectRecords({ disk: ben.disk, secretDisk: ben.disk }, recordKinds),
    { disk, secretDisk: disk },
    recordKinds,
  )
  await ben.open()
  const [phone, restored] = [await sim.start(ben.who), await sim.start(ben.who, disk)]
  await sim.settle()
  await say(ann, 'To all three')
  await say(phone, 'From the phone')
  await restored.session.markRead(group)
  await sim.settle()
  expect(phone.texts(group)).toEqual(['To all three', 'From the phone'])
  for (const browser of [cat, ben, restored])
    expect(browser.texts(group)).toEqual(['Before the phone', ...phone.texts(group)])
  expect(phone.session.chatState.conversation(group).unread).toEqual([])

  await ben.session.revoke(phone.session.chatState.signingKey().key, ben.who)
  await sim.settle()
  await say(ann, 'Not for the phone')
  expect(ben.texts(group).at(-1)).toBe('Not for the phone')
  expect(await decryptable(onTopic().slice(-1), await diskText(phone.disk))).toEqual([])
})

test('the last admin hands the group on when leaving, and a newcomer’s messages obey its timer', async () => {
  await ann.session.setLifetime(group, 3600)
  await join(ben, cat)
  await ann.session.send(group, 'Goodbye')
  await ann.session.groups.leave(group)
  await sim.settle()
  await say(cat, 'For an hour')
  expect(ben.session.chatState.membership(group).rank).toBeDefined()
  expect([ben.texts(group), ann.texts(group)]).toEqual([['Goodbye', 'For an hour'], ['Goodbye']])
  await sim.wait(61 * minute)
  expect(ben.texts(group)).toEqual([])
  expect(await diskText(ben.disk)).not.toMatch(/Goodbye|For an hour/)
})

test('a message that is hidden because its author had been removed is still erased when its time is up', async () => {
  await ann.session.setLifetime(group, 3600)
  await join(ben, cat)
  await ben.close()
  await ann.session.groups.actOn(group, 'remove', ben.account)
  await sim.wait(0, minute)
  await ben.open()
  await say(ben, 'Too late')
  expect(ben.texts(group)).toEqual([])
  expect(await diskText(ben.disk)).toContain('Too late')
  await sim.wait(61 * minute)
  expect(await diskText(ben.disk)).not.toContain('Too late')
})

test('someone who declines on one device and accepts on another is a member everywhere', async () => {
  const phone = await sim.start(ben.who)
  await sim.wait(0, 3 * minute)
  await phone.session.groups.leave(group)
  await join(cat)
  await join(ben)
  await say(ann, 'Welcome')
  for (const browser of [ann, ben, phone, cat]) {
    expect(members(browser)).toEqual([ann, ben, cat].map(({ account }) => account))
    expect(browser.texts(group)).toEqual(['Welcome'])
  }
})

test('someone who accepts an invitation that was withdrawn while they were away is told so', async () => {
  await ben.close()
  await ann.session.groups.actOn(group, 'remove', ben.account)
  await sim.wait(0, 3 * minute, 10 * minute, 3 * day)
  await ben.open()
  await join(ben)
  await sim.wait(3 * minute)
  expect(ben.session.chatState.membership(group).status).toBe('removed')
  const before = sim.traffic.length
  await sim.wait(10 * minute, 60 * minute)
  expect(sim.traffic.slice(before).filter(({ topic }) => topic === inboxTopic(app, ben.account))).toEqual([])
})
