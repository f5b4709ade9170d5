import * as fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { altered } from '../../storage/testing/altered.ts'
import { count } from '../count.ts'
import { signCertificate } from '../protocol/signing.ts'
import { verifyBallots } from '../protocol/verify.ts'
import { damaged } from '../testing/damage.ts'
import { signerOf } from '../testing/signed.ts'
import { version2Example } from '../testing/version2.ts'
import { recount } from './recount.ts'
import { readResultFile, writeResultFile } from './result-file.ts'

// The real pairings, each done once: they would take most of the time, on the same few values.
vi.mock('../../chain/beacon/timelock.ts', async (load) => {
  const real = await load()
  const answers = new Map()
  const remembered =
    (name) =>
    (...args) => {
      const question = JSON.stringify([name, args], (_, value) => (typeof value === 'bigint' ? String(value) : value))
      if (!answers.has(question)) answers.set(question, real[name](...args))
      return answers.get(question)
    }
  return { ...real, isRoundSignature: remembered('isRoundSignature'), openLock: remembered('openLock') }
})

async function writeVersion2File(): Promise<string> {
  const { link, author, ballot, key, withdrawal, beaconSignature } = await version2Example()
  const { id, poll } = link
  const [{ digest }] = await verifyBallots(link, [ballot])
  const tally = count('single', 3, [{ choice: [1], weight: 5n }])
  const sign = async (asWitness: boolean) =>
    (await signCertificate(link, { digests: [digest], tally, asWitness }, signerOf(author), poll.endTime + 1))[0]
      .certificate
  return writeResultFile({
    id,
    poll: { version: 2, ...poll },
    token: poll.units,
    beaconSignature,
    withdrawal,
    phase: 'certified',
    complete: true,
    totals: { ...tally, turnout: 5n, ballots: 1 },
    certificate: { ...(await sign(false)), roll: [digest] },
    witnesses: [await sign(true)],
    ballots: [{ ...ballot, digest, key, choice: [1], reason: 'Sun', weight: 5n, power: 9n, storedAt: poll.startTime }],
    notCounted: [],
  }).join('')
}

test('a damaged file of version 2 ends in a clear error, in a problem, or in the true totals', async () => {
  setChains([])
  const text = await writeVersion2File()
  const check = async (bytes) => recount(readResultFile(Buffer.from(bytes)))
  expect(await check(text)).toMatchObject({ problems: [], tally: { scores: [0n, 5n, 0n] } })
  const changed = altered(JSON.parse(text)).map(({ json }) => json)
  const property = fc.asyncProperty(fc.oneof(changed, changed, changed, damaged(Buffer.from(text))), (bytes) =>
    check(bytes).then(
      ({ problems, tally }) => problems.length > 0 || tally.scores.join() === '0,5,0',
      ({ message }) => void expect(message).toMatch(/^(This|The) (file|is not|poll in)/),
    ),
  )
  await fc.assert(property, { seed: 1, numRuns: 600 })
})
