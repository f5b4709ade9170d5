import { serialize } from 'node:v8'
import { memoryDisk, type Disk } from '../../storage/disk.ts'
import type { Ballot } from '../protocol/ballot.ts'
import { encodeMessage } from '../protocol/wire.ts'
import type { LivePoll } from '../sync/live-poll.ts'

/** A disk that says that it keeps things, and copies them as a browser's does. */
export function lastingDisk(): Disk {
  const disk = memoryDisk()
  return { ...disk, inMemory: false, put: (key, value) => disk.put(key, structuredClone(value)).then(() => true) }
}

export async function bytesOn(disk: Disk): Promise<number> {
  return (await disk.list('')).reduce((sum, [, value]) => sum + serialize(value).length, 0)
}

/** Hands a poll's channel unsigned ballots, each in another name, in full messages as a Store would return them. */
export async function flood(live: LivePoll, ballots: number, afterEach: () => unknown, choice = [0]): Promise<void> {
  const { id, poll } = live.link
  const junk = (index: number): Ballot => ({
    voter: `0x${(index + 1).toString(16).padStart(40, 'a')}`,
    timestamp: index,
    choice,
    amount: poll.weighted ? 1n : 0n,
    reason: '',
    signature: '0x',
  })
  for (let done = 0; done < ballots; done += 2000) {
    const payload = encodeMessage(id, { ballots: Array.from({ length: 2000 }, (_, index) => junk(done + index)) })
    const envelope = { hash: `junk ${done}`, topic: live.channel.spec.topic, payload, timestamp: poll.timestamp }
    // A refusal means that the chain is behind. The reader of a Store tries again too.
    while (
      !(await live.channel.receive([envelope], 'store').then(
        () => true,
        () => false,
      ))
    );
    await afterEach()
  }
}
