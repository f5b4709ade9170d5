import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { caps, isFlooding, sift, type Held } from './admission.ts'
import { endorsementLifeMs, liveEndorsements, rankSpaces, timepointBefore } from './endorsements.ts'
import { logoUrl } from './logo.ts'
import { rankMembers } from './members.ts'
import { actsToUphold, moderationOf, unlistingOf } from './moderation.ts'
import { readAccounts, readDetails, withinLimits, type Profile } from './profile.ts'
import { threadOf, withoutDeleted } from './thread.ts'

const profile = {
  saved: true,
  admins: ['admin'],
  moderators: ['mod'],
  upheld: [],
  authors: [],
  minPower: 0n,
} as unknown as Profile
const post = (account: string, kind: string, date: number, target = '', text = kind === 'text' ? 'Hello' : '') =>
  ({ id: `${account}/${kind}/${date}`, account, kind, date, target, text, binding: { key: 'key' } }) as Held
const holds = (account: string) => (account === 'unread' ? undefined : account !== 'stranger')
const moderate = (acts: Held[], roles = profile) => moderationOf(sift(acts, roles, holds).admitted, roles)
const ids = (items: { id: string }[]) => items.map(({ id }) => id)

describe('threads', () => {
  test('a flood from one writer is capped, and pushes nobody else out', () => {
    const quiet = post('ben', 'text', 0)
    const burst = Array.from({ length: 1000 }, (_, index) => post('ann', 'text', index))
    expect(sift([quiet, ...burst], profile, holds).admitted).toHaveLength(caps.notesPerWindow + 1)
    expect([
      isFlooding(burst, 'ann', 1000),
      isFlooding(burst, 'ben', 1000),
      isFlooding(burst, 'ann', caps.windowMs),
    ]).toEqual([true, false, false])
    const backdated = burst.map(({ date }) => post('ann', 'text', date * caps.windowMs))
    const { admitted, excess } = sift([quiet, ...backdated], profile, holds)
    expect([admitted.length, excess.length, admitted[0]]).toEqual([caps.notesPerWriter + 1, 700, quiet])
  })

  test('a non-holder is concealed and not kept alive, and an unread account is neither shown nor dropped', () => {
    const sifted = sift(
      ['ann', 'stranger', 'unread'].map((account) => post(account, 'text', 1)),
      profile,
      holds,
    )
    expect([ids(sifted.admitted), ids(sifted.strangers), sifted.excess]).toEqual([
      ['ann/text/1'],
      ['stranger/text/1'],
      [],
    ])
    expect([...threadOf(sifted, moderate([])).concealed]).toEqual([['stranger/text/1', { why: 'stranger' }]])
  })

  test('a revoked key counts only for what was stored before', () => {
    const revocation = { id: 'r', kind: 'revocation', account: 'ann', key: 'key', date: 100 } as Held
    const items = [{ ...post('ann', 'text', 1), seen: 50 }, { ...post('ann', 'text', 2), seen: 150 }, revocation]
    expect(ids(sift(items, profile, holds).admitted)).toEqual(['ann/text/1', 'r'])
  })

  test('only its writer can take a message off the network', () => {
    const text = post('ann', 'text', 1)
    expect(withoutDeleted([text, post('ben', 'delete', 2, text.id)])).toContain(text)
    expect(withoutDeleted([text, post('ann', 'delete', 2, text.id)])).not.toContain(text)
  })

  test('the order of arrival makes no difference', async () => {
    const one = fc.tuple(
      fc.constantFrom('ann', 'mod', 'stranger'),
      fc.constantFrom('text', 'hide', 'unhide', 'ban'),
      fc.nat(60),
    )
    const lists = fc.uniqueArray(one, { selector: String, maxLength: 200, size: 'max' })
    const property = fc.asyncProperty(lists, async (list) => {
      const items = list.map(([account, kind, date]) => post(account, kind, date, kind === 'text' ? '' : 'ann'))
      expect(sift(items.toReversed(), profile, holds).admitted).toEqual(sift(items, profile, holds).admitted)
    })
    await fc.assert(property, { seed: 1, numRuns: 50 })
  })
})

describe('moderation', () => {
  test('only staff moderate, the latest act wins, and staff cannot be banned', () => {
    const { hidden, banned } = moderate([
      post('ann', 'hide', 1, 'a'),
      post('mod', 'hide', 1, 'b'),
      post('mod', 'hide', 2, 'c'),
      post('admin', 'unhide', 3, 'c'),
      post('mod', 'ban', 4, 'admin'),
      post('mod', 'ban', 5, 'ann'),
    ])
    expect([[...hidden.keys()], [...banned.keys()]]).toEqual([['b'], ['ann']])
  })

  test('a removed moderator’s upheld acts stand, and no other does, whatever its date', () => {
    const acts = [post('mod', 'hide', 10, 'a')]
    const upheld = actsToUphold(moderate(acts), acts, profile, ['admin'])
    const later = [...acts, post('mod', 'unhide', 20, 'a'), post('mod', 'hide', 5, 'b')]
    expect([...moderate(later, { ...profile, moderators: [], upheld }).hidden.keys()]).toEqual(['a'])
    expect(moderate(later, { ...profile, moderators: [] }).hidden.size).toBe(0)
  })

  test('a removed moderator cannot undo upheld acts by revoking the key that signed them', () => {
    const act = { ...post('mod', 'hide', 10, 'a'), seen: 10 }
    const revocation = { id: 'r', kind: 'revocation', account: 'mod', key: 'key', date: 1 } as Held
    expect([...moderate([act, revocation], { ...profile, moderators: [], upheld: [act.id] }).hidden.keys()]).toEqual([
      'a',
    ])
    expect(moderate([act, revocation]).hidden.size).toBe(0)
  })

  test('an author whose power has not been read is not said to fail the rule', () => {
    const why = (owner: string, rule: object) =>
      unlistingOf({ id: 'p', poll: { owner } } as never, { ...profile, ...rule }, moderate([]), undefined)?.why
    expect([why('ann', { minPower: 6n }), why('mod', { minPower: 6n }), why('ann', { authors: ['ben'] })]).toEqual([
      'unread',
      undefined,
      'rule',
    ])
  })

  test('a poll is listed by power, by name or by role', () => {
    const why = (owner: string, rule: object, power = 5n) =>
      unlistingOf({ id: 'p', poll: { owner } } as never, { ...profile, ...rule }, moderate([]), power)?.why
    expect([
      why('ann', {}),
      why('ann', { minPower: 5n }),
      why('ann', { minPower: 6n, authors: ['ann'] }),
      why('mod', { authors: ['ben'] }),
    ]).toEqual(Array(4).fill(undefined))
    expect([why('ann', { minPower: 6n }), why('ann', { authors: ['ben'] })]).toEqual(['rule', 'rule'])
  })
})

describe('profiles', () => {
  test('what was written past the page is cut to the limits', () => {
    const links = [
      'javascript:alert(1)',
      'http://a.example/',
      'https://bank.example@evil.example/',
      'https://аpple.example/',
      'https://a.example/',
    ]
    const read = withinLimits({
      ...profile,
      description: 'é'.repeat(2000),
      links,
      channels: ['ok', 'ok', '<b>', '../x', ''],
    })
    expect([read.description.length, read.links, read.channels]).toEqual([1000, ['https://a.example/'], ['ok']])
  })

  test('the form names each mistake', () => {
    const form = {
      description: ' Hi ',
      links: 'https://a.example',
      channels: '#General, ideas',
      minPower: '1.5',
      authors: '',
    }
    expect(readDetails(form, 2).details).toEqual({
      description: 'Hi',
      links: ['https://a.example/'],
      channels: ['general', 'ideas'],
      minPower: 150n,
      authors: [],
    })
    const wrong = { description: 'a'.repeat(1001), links: 'ftp://a', channels: 'a/b', minPower: 'x', authors: '0x12' }
    expect(Object.keys(readDetails(wrong, 2).errors)).toEqual(Object.keys(wrong))
    expect(readAccounts(' ', 'admins').error).toMatch(/at least one/)
  })

  test('a logo is a small PNG or JPEG, whatever the bytes claim', async () => {
    const png = (side: string, rest = '') => Buffer.from(`89504e470d0a1a0a0000000d49484452${side}${side}${rest}`, 'hex')
    const jpeg = (side: string) => Buffer.from(`ffd8ffe000040000ffc0001108${side}${side}03`, 'hex')
    expect([logoUrl(png('00000080'))?.slice(0, 14), logoUrl(jpeg('0060'))?.slice(0, 15)]).toEqual([
      'data:image/png',
      'data:image/jpeg',
    ])
    for (const bytes of [png('00000081'), png('00000001', '00'.repeat(8192)), jpeg('ffff'), Buffer.from('<svg/>')]) {
      expect(logoUrl(bytes)).toBeUndefined()
    }
    const damaged = fc.asyncProperty(fc.nat(20), fc.uint8Array(), async (length, tail) => {
      expect(logoUrl(Buffer.concat([jpeg('0060').subarray(0, length), tail])) ?? 'data:image/jpeg').toMatch(
        /^data:image\/jpeg/,
      )
    })
    await fc.assert(damaged, { seed: 1 })
  })
})

describe('directories', () => {
  const spaces = [...'abcdefg'].map((address) => ({ chainId: 1, address }))
  const endorse = (account: string, text: string, date = 1) => post(account, 'endorse', date, '', text)

  test('only a holder’s latest endorsement counts, for seven days', () => {
    const items = [
      endorse('ann', '1/b', 2),
      endorse('ann', '1/a'),
      endorse('ben', '1/a'),
      endorse('cy', '1/a'),
      endorse('cy', '', 2),
    ]
    const at = (now: number) => [...liveEndorsements(items, now)].map(([account, { text }]) => account + text).sort()
    expect([at(endorsementLifeMs), at(endorsementLifeMs + 1), at(endorsementLifeMs + 2)]).toEqual([
      ['ann1/b', 'ben1/a'],
      ['ann1/b'],
      [],
    ])
  })

  test('the five listed spaces with most power are featured', () => {
    const endorsements = liveEndorsements(
      [...'abcdefz'].map((letter) => endorse(letter, `1/${letter}`)),
      2,
    )
    const featured = (power: Map<string, bigint>) =>
      rankSpaces(spaces, endorsements, power)
        .flatMap(({ address, featured }) => (featured ? address : []))
        .join('')
    expect(featured(new Map([...'abcdefz'].map((letter, index) => [letter, 10n ** 30n + BigInt(index)])))).toBe('fedcb')
    expect(featured(new Map([['c', 1n]]))).toBe('c')
  })

  test('every reading of the clock in a round gives one timepoint, which is past', () => {
    expect([7199n, 7200n, 10_799n].map((clock) => timepointBefore(clock, 3600))).toEqual([3599n, 7199n, 7199n])
  })
})

test('members are ranked by how many votes they took part in', () => {
  expect(rankMembers([['ann', 'ben', 'ann'], ['ben']])).toEqual([
    { account: 'ben', votes: 2 },
    { account: 'ann', votes: 1 },
  ])
})
