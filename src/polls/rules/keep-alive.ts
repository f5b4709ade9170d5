import type { Entry } from '../../waku/channel/channel.ts'
import { packBySize } from '../../waku/channel/pack.ts'
import type { Ballot } from '../protocol/ballot.ts'
import type { Poll } from '../protocol/poll.ts'
import { writeKeyPages } from '../protocol/ballot-keys.ts'
import { beaconEntry, keysEntry, omissionId, type PollEntry } from '../protocol/verify.ts'
import { ballotSize, type PollMessage } from '../protocol/wire.ts'
import { isOnARoll } from './certificates.ts'
import { isTimely } from './history.ts'
import type { Result } from './result.ts'

type Entries = ReadonlyMap<string, Entry<PollEntry>>

/** Anyone can make witnesses, and each would cost every reader a message. */
const mostUnnamedWitnesses = 10

/** What opens a sealed poll: the beacon's signature and, once every lock has been opened here, the ballots' keys. */
export function unsealingEntries({ seal, counted }: Result): Entry<PollEntry>[] {
  if (!seal?.signature) return []
  const keys = counted.flatMap(({ entry, key }) =>
    key && seal.unchecked === 0 ? { digest: entry.value.digest, key } : [],
  )
  return [beaconEntry(seal.signature), ...writeKeyPages(keys).map(keysEntry)]
}

/** The entries that this browser keeps on the network. One that no Store has had yet is made up, with no stamps. */
export function worthKeeping(poll: Poll, result: Result, entries: Entries): Entry<PollEntry>[] {
  const { phase, counted, excluded, record, trusted, witnesses, withdrawal } = result
  const marker = (id: string, kind: 'text' | 'omitted'): Entry<PollEntry> => entries.get(id) ?? { id, value: { kind } }
  const text = marker('text', 'text')
  const unsealing = unsealingEntries(result).map((entry) => entries.get(entry.id) ?? entry)
  // A withdrawn poll gets no roll. Its ballots are kept all the same, so that withdrawing hides nothing.
  if (withdrawal) return [text, withdrawal, ...unsealing, ...counted.map(({ entry }) => entry)]
  if (phase === 'open') return [text, ...counted.map(({ entry }) => entry)]

  // After the close a ballot published again is late, and counts only through a roll.
  const listed = [...counted, ...excluded.filter(({ why }) => why === 'replaced')]
    .map(({ entry }) => entry)
    .filter(({ value }) => isOnARoll(trusted, value.digest))
  const omitted = counted
    .filter(({ entry }) => record?.whole && isTimely(poll, entry) && !isOnARoll(trusted, entry.value.digest))
    .map(({ entry }) => marker(omissionId(entry.id), 'omitted'))
  // One page is enough to list a witness whose roll is the same as the count.
  const unnamed = witnesses.filter(({ named, agrees }) => agrees && !named).slice(0, mostUnnamedWitnesses)
  return [
    text,
    ...unsealing,
    ...trusted.flatMap(({ pages }) => pages),
    ...unnamed.map(({ statement }) => statement.pages[0]!),
    ...listed,
    ...omitted,
  ]
}

export function packBallots(ballots: Ballot[], omitted = false): Partial<PollMessage>[] {
  return packBySize(ballots, ballotSize).map((pack) => ({ ballots: pack, omitted }))
}

/** The messages for some of the entries that `worthKeeping` gave. Rolls go first, so that readers know what to keep. */
export function messagesFor(
  poll: Poll,
  due: Entry<PollEntry>[],
  entries: Entries,
  beaconSignature?: string,
): Partial<PollMessage>[] {
  const values = due.map(({ value }) => value)
  const dueIds = new Set(due.map(({ id }) => id))
  const omitted = values.some(({ kind }) => kind === 'omitted')
    ? [...entries.values()].flatMap(({ id, value }) =>
        value.kind === 'ballot' && dueIds.has(omissionId(id)) ? value : [],
      )
    : []
  return [
    ...(dueIds.has('text') ? [{ text: poll }] : []),
    ...values.filter((value) => value.kind === 'certificate').map((certificate) => ({ certificate, beaconSignature })),
    ...values.filter((value) => value.kind === 'withdrawal').map((withdrawal) => ({ withdrawal })),
    ...values.filter((value) => value.kind === 'beacon').map(({ signature }) => ({ beaconSignature: signature })),
    ...values.filter((value) => value.kind === 'keys').map(({ page }) => ({ ballotKeys: page })),
    ...packBallots(values.filter((value) => value.kind === 'ballot')),
    ...packBallots(omitted, true),
  ]
}
