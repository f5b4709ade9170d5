import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { startDevnet } from '../../devnet/index.ts'
import { archiveName, writeArchiveFile } from '../../polls/archive/file.ts'
import { toResultFile } from '../../polls/export/result-file.ts'
import { pollPath, shortPath } from '../../polls/protocol/link.ts'
import { signCertificate } from '../../polls/protocol/signing.ts'
import { pollTopic } from '../../polls/protocol/topic.ts'
import { decodeMessage } from '../../polls/protocol/wire.ts'
import { openingOf, resultOf } from '../../polls/testing/evidence.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from '../../polls/testing/signed.ts'
import { startKeeper } from '../keeper.ts'
import { createLog } from '../log.ts'
import { readSettings } from '../settings.ts'
import { operator } from '../testing/process.ts'

const [author, witness] = ['author', 'witness'].map(seededWallet)
let devnet

beforeAll(async () => void (devnet = await startDevnet({ only: ['rpc1', 'rpc2', 'waku1'], retentionSeconds: 20 })))
afterAll(() => devnet.stop())

/** A keeper with no state, whose public folder holds these files. */
async function keep(links: string[], files: [name: string, bytes: Uint8Array][] = []) {
  const { folder, out, close } = operator({})
  onTestFinished(close)
  mkdirSync(out)
  for (const [name, bytes] of files) writeFileSync(join(out, name), bytes)
  const config = { ...devnet.config, witnesses: [witness.address.toLowerCase()] }
  const flags = { out, state: join(folder, 'state'), links }
  const lines: string[] = []
  const settings = readSettings(config, flags, { HUSTINGS_WITNESS_KEY: witness.privateKey })
  const stop = await startKeeper(
    settings,
    createLog((line) => lines.push(line)),
  )
  return { out, stop, log: () => lines.join('\n') }
}

/** The complete file of a poll that closed yesterday, and that the nodes know nothing of. */
async function oldPoll(question: string, { witnessed }: { witnessed: boolean }) {
  const link = makePoll(author, { question, timestamp: Date.now() - 86_400_000 })
  const ballots = [makeBallot(link, seededWallet(0))]
  const arrivals = [openingOf(link), { message: { ballots }, at: link.poll.timestamp }]
  if (witnessed) {
    const count = {
      digests: [ballotDigest(link, ballots[0])],
      tally: (await resultOf(link, arrivals)).tally,
      asWitness: true,
    }
    const [certificate] = await signCertificate(link, count, signerOf(witness), Date.now())
    arrivals.push({ message: { certificate }, at: Date.now() })
  }
  const file = toResultFile(link, { result: await resultOf(link, arrivals), powerOf: () => undefined })
  return { link, name: archiveName(link), bytes: await writeArchiveFile(link, file) }
}

test('a keeper that has lost its state spoils no file, witnesses nothing unseen, and sends what its files hold', async () => {
  const witnessed = await oldPoll('Witnessed?', { witnessed: true })
  const unsigned = await oldPoll('Unsigned?', { witnessed: false })
  const damaged = await oldPoll('Damaged?', { witnessed: false })
  setChains(devnet.config.chains)
  const genuine = makePoll(author, await takeSnapshot(31337, undefined, 'balance'))
  const forged = { ...genuine, poll: { ...genuine.poll, signature: witnessed.link.poll.signature } }
  const { out, stop, log } = await keep(
    [shortPath(witnessed.link), shortPath(unsigned.link), pollPath(damaged.link), pollPath(forged)],
    [
      [witnessed.name, witnessed.bytes],
      [unsigned.name, unsigned.bytes],
      [damaged.name, damaged.bytes.subarray(0, 99)],
    ],
  )
  const sent = async () =>
    (await devnet.archive('waku1', pollTopic(witnessed.link))).map(({ payload }) =>
      decodeMessage(witnessed.link.id, payload),
    )
  try {
    for (const part of ['text', 'certificate'])
      await expect.poll(async () => (await sent()).some((one) => one[part])).toBe(true)
    await expect.poll(async () => (await sent()).some(({ ballots }) => ballots.length === 1)).toBe(true)
    await expect.poll(log).toContain(`poll=${unsigned.link.id} phase=closed ballots=0 doubts=forgotten`)
    await expect.poll(log).toContain(`file-written file=${damaged.name} phase=closed complete=false`)
    await expect.poll(log).toContain(`poll-forged poll=${forged.id}`)
  } finally {
    await stop()
  }
  expect(log()).toContain(`file-refused file=${damaged.name} problem=damaged`)
  expect(log()).not.toMatch(/Z witnessed /)
  expect(existsSync(join(out, archiveName(forged)))).toBe(false)
  for (const { name, bytes } of [witnessed, unsigned]) expect(readFileSync(join(out, name)).equals(bytes)).toBe(true)
})

test('a bad link is refused by its place, and is not repeated', async () => {
  const secret = shortPath(makePoll(author, {}, new Uint8Array(32).fill(3)))
  const bad = [
    secret.slice(0, -5),
    'https://vote.example/',
    pollPath(makePoll(author, { app: 'other' })),
    '/proposal/1/0x',
  ]
  for (const link of bad) {
    const error = await keep([secret, link]).catch((error) => error)
    expect(error.message).toMatch(/^Link 2 cannot be kept\./)
    expect(error.message).not.toContain(secret.slice(10, 30))
  }
})
