import * as v from 'valibot'
import { maxPollSignatureBytes, maxUint256 } from '../../chain/bytes.ts'
import type { Token } from '../../chain/token/token.ts'
import { decodeJsonText } from '../../storage/json-text.ts'
import { methods } from '../count.ts'
import { certificatePages, type Certificate } from '../protocol/certificate.ts'
import type { PollMessage } from '../protocol/wire.ts'
import type { AssembledCertificate } from '../rules/certificates.ts'
import { packBallots } from '../rules/keep-alive.ts'
import type { PollLink } from '../protocol/link.ts'
import { latestTime, limits, versionOf, visibilities } from '../protocol/poll.ts'
import type { BallotEntry, Exclusion } from '../rules/eligibility.ts'
import type { PollView } from '../sync/poll-view.ts'
import { hasElectorate, tokenKinds } from '../../chain/power/sources.ts'
import { writeKeyPages } from '../protocol/ballot-keys.ts'
import type { WithdrawalEntry } from '../rules/withdrawn.ts'

export const maxFileBytes = 200 * 1024 * 1024
const format = 'hustings-result'
/** Version 2 is written only for a poll of version 2, or one with a withdrawal. */
const versions = [1, 2] as const

const hex = (bytes: string): v.GenericSchema<string> =>
  v.pipe(
    v.string(),
    v.regex(new RegExp(`^0x(?:[0-9a-fA-F]{2}){${bytes}}$`), 'Expected hex of the right length'),
    v.toLowerCase(),
  )
const whole = (most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(most))
const [address, hash, signature] = [hex('20'), hex('32'), hex(`0,${maxPollSignatureBytes}`)]
const [time, uint32, safe] = [whole(latestTime), whole(2 ** 32 - 1), whole(Number.MAX_SAFE_INTEGER)]
const big = v.pipe(
  v.string(),
  v.regex(/^\d{1,160}$/, 'Expected a whole number in a string'),
  v.transform((digits) => BigInt(digits)),
)
const amount = v.pipe(big, v.maxValue(maxUint256))
const upTo100 = <T extends v.GenericSchema>(item: T): v.GenericSchema<unknown, v.InferOutput<T>[]> =>
  v.pipe(v.array(item), v.maxLength(limits.answers))
/** A forged signature is no signed ballot, so the file never holds one as such. */
const reasons = ['choice', 'amount', 'power', 'minimum', 'early', 'late', 'replaced', 'unknown', 'checking'] as const

const ballot = {
  digest: hash,
  voter: address,
  timestamp: time,
  choice: upTo100(uint32),
  amount,
  reason: v.pipe(v.string(), v.maxLength(2 * limits.reason)),
  signature,
  storedAt: v.optional(safe),
  power: v.optional(amount),
  sealed: v.optional(v.object({ commitment: hash, lock: hex('128'), box: hex('0,4403') })),
  /** The key that opened it. */
  key: v.optional(hex('16')),
}

const timepoint = v.pipe(big, v.maxValue(2n ** 64n - 1n))
const units = v.object({ symbol: v.pipe(v.string(), v.maxLength(200)), decimals: whole(255) })
const scaled = { multiplier: v.string(), decimals: whole(255) }
const source = v.variant('kind', [
  v.object({ kind: v.literal('list'), ...scaled, members: v.array(v.object({ address, weight: amount })) }),
  v.object({
    kind: v.picklist(tokenKinds),
    ...scaled,
    chainId: safe,
    token: address,
    block: safe,
    blockHash: hash,
    timepoint,
    tokenId: amount,
  }),
])
const seal = v.object({
  hash,
  publicKey: hex('96'),
  genesisTime: safe,
  period: uint32,
  round: safe,
  reasonBytes: uint32,
})

const certificate = {
  timestamp: time,
  ballots: uint32,
  winners: upTo100(uint32),
  totals: v.string(),
  pageHashes: v.array(hash),
  signature,
  roll: v.array(hash),
}

const schema = v.object({
  id: hash,
  poll: v.object({
    version: v.picklist(versions),
    app: v.string(),
    owner: address,
    timestamp: time,
    question: v.string(),
    description: v.string(),
    answers: upTo100(v.string()),
    method: v.picklist(methods),
    weighted: v.boolean(),
    minToken: amount,
    quorum: amount,
    endTime: time,
    chainId: safe,
    token: v.optional(address),
    source: v.picklist(['balance', 'checkpoints']),
    block: safe,
    blockHash: hash,
    timepoint,
    visibility: v.picklist(visibilities),
    keyHash: v.optional(hash),
    signature,
    units: v.optional(units),
    startTime: v.optional(time),
    sources: v.optional(v.array(source)),
    seal: v.optional(seal),
  }),
  token: v.optional(units),
  beaconSignature: v.optional(hex('48')),
  withdrawal: v.optional(
    v.object({ timestamp: time, reason: v.string(), replacement: v.string(), signature, storedAt: v.optional(safe) }),
  ),
  phase: v.picklist(['open', 'closed', 'certified', 'disputed']),
  complete: v.boolean(),
  totals: v.object({ scores: upTo100(big), scale: big, winners: upTo100(uint32), turnout: big, ballots: safe }),
  certificate: v.optional(v.object(certificate)),
  /** The author's partial certificates, and the whole ones that were amended. */
  otherCertificates: v.optional(
    v.array(v.object({ ...certificate, partial: v.optional(v.object({ adopted: uint32 })) })),
  ),
  /** A statement with no `roll` is of exactly the digests in `ballots`. */
  witnesses: v.optional(v.array(v.object({ ...certificate, witness: address, roll: v.optional(certificate.roll) }))),
  ballots: v.array(v.object({ ...ballot, weight: amount })),
  notCounted: v.array(v.object({ ...ballot, why: v.picklist(reasons) })),
})

/** The whole file, for its JSON Schema. */
export const resultFileSchema = v.object({
  format: v.literal(format),
  version: v.picklist(versions),
  ...schema.entries,
})

export type FileCertificate = Certificate & { roll: string[] }
export type ResultFile = v.InferOutput<typeof schema>
export type FileBallot = Omit<ResultFile['ballots'][number], 'weight'>

/** Everything that a recount needs. The key of a private poll stays out of it. */
export function toResultFile(
  { id, poll }: PollLink,
  { result, powerOf }: Pick<PollView, 'result' | 'powerOf'>,
  token?: Pick<Token, 'symbol' | 'decimals'>,
): ResultFile {
  const { tally, record, phase } = result
  const withRoll = ({ certificate, roll }: AssembledCertificate): FileCertificate => ({
    ...certificate,
    roll: [...roll],
  })
  const authors = result.trusted.filter(({ certificate, whole }) => whole && !certificate.witness)
  const certified = authors.find((one) => one === record && !one.certificate.partial)
  const others = authors.filter(
    (one) => one !== certified && (one.certificate.partial || result.amendedFrom.includes(one)),
  )
  // Anyone can make witnesses, so one that the site does not name is listed only if it agrees.
  const witnesses = result.witnesses.flatMap(({ signer, named, agrees, statement }) => {
    if (agrees) return { ...statement.certificate, witness: signer }
    return named && statement.whole ? { ...withRoll(statement), witness: signer } : []
  })
  const row = ({ value: { kind, ecdsa, ...signed }, firstStored }: BallotEntry): FileBallot => {
    const power = powerOf(signed.voter)
    return { ...signed, storedAt: firstStored, power: hasElectorate(poll) && power?.known ? power.value : undefined }
  }
  const byDigest = (a: FileBallot, b: FileBallot): number => (a.digest < b.digest ? -1 : 1)
  const signed = (why: Exclusion): why is (typeof reasons)[number] => why !== 'signature' && why !== 'unconfirmed'
  const withdrawn = result.withdrawal ?? result.claimedWithdrawal
  const withdrawalRow = ({
    value: { kind, ecdsa, digest, ...signed },
    firstStored,
  }: WithdrawalEntry): ResultFile['withdrawal'] => ({ ...signed, storedAt: firstStored })
  return {
    id,
    poll: { version: versionOf(poll), ...poll },
    token: poll.sources ? poll.units : token && { symbol: token.symbol, decimals: token.decimals },
    beaconSignature: result.seal?.signature,
    withdrawal: withdrawn && withdrawalRow(withdrawn),
    // The first release knows no other phases, and must still open the file.
    phase: phase === 'witnessed' ? 'closed' : phase,
    complete: result.doubts.length === 0,
    totals: {
      scores: tally.scores,
      scale: tally.scale,
      winners: tally.winners,
      turnout: result.turnout,
      ballots: result.counted.length,
    },
    certificate: certified && withRoll(certified),
    otherCertificates: others.length > 0 ? others.map(withRoll) : undefined,
    witnesses: witnesses.length > 0 ? witnesses : undefined,
    ballots: result.counted.map(({ entry, weight, key }) => ({ ...row(entry), key, weight })).sort(byDigest),
    notCounted: result.excluded
      .flatMap(({ entry, why }) =>
        signed(why) && (entry.value.ecdsa || why === 'replaced') ? [{ ...row(entry), why }] : [],
      )
      .sort(byDigest),
  }
}

/** Every certificate and witness statement in a file, each with its roll. None has been checked. */
export function certificatesOf(file: ResultFile): FileCertificate[] {
  const { certificate, otherCertificates = [], witnesses = [] } = file
  const counted = file.ballots.map(({ digest }) => digest).sort()
  return [
    ...(certificate ? [certificate] : []),
    ...otherCertificates,
    ...witnesses.map((statement) => ({ ...statement, roll: statement.roll ?? counted })),
  ]
}

/** The signed contents of a file, as the messages that would carry them. What it says of times and power stays out. */
export function evidenceOf(file: ResultFile): Partial<PollMessage>[] {
  const pages = certificatesOf(file).flatMap(({ roll, ...certificate }) => certificatePages(certificate, roll))
  const { beaconSignature, withdrawal } = file
  const keys = file.ballots.flatMap(({ digest, key }) => (key ? { digest, key } : []))
  return [
    ...(beaconSignature || withdrawal ? [{ beaconSignature, withdrawal }] : []),
    ...writeKeyPages(keys).map((ballotKeys) => ({ ballotKeys })),
    ...pages.map((certificate) => ({ certificate })),
    ...packBallots([...file.ballots, ...file.notCounted]),
  ]
}

/** JSON in pieces, a ballot a line. Numbers that can pass 2^53 are decimal strings. */
export function writeResultFile({ ballots, notCounted, ...head }: ResultFile): string[] {
  const json = (value: unknown, space?: number): string =>
    JSON.stringify(value, (_, field: unknown) => (typeof field === 'bigint' ? String(field) : field), space)
  const list = (name: string, rows: unknown[]): string[] => [
    `,\n  "${name}": [`,
    ...rows.map((row, index) => `${index > 0 ? ',' : ''}\n    ${json(row)}`),
    '\n  ]',
  ]
  const opening = json({ format, version: head.withdrawal ? 2 : head.poll.version, ...head }, 2).slice(0, -2)
  return [opening, ...list('ballots', ballots), ...list('notCounted', notCounted), '\n}\n']
}

/** Throws an error that says what is wrong with the file, and where. */
export function readResultFile(bytes: Uint8Array): ResultFile {
  let data: { format?: unknown; version?: unknown } | null
  try {
    data = JSON.parse(decodeJsonText(bytes))
  } catch (cause) {
    const advice = 'This file is not JSON, or it is damaged. Choose the result file as it was saved from a poll.'
    throw new Error(`${advice} ${(cause as Error).message}`, { cause })
  }
  if (data?.format !== format) throw new Error('This is not a Hustings result file.')
  if (typeof data.version === 'number' && data.version > 2)
    throw new Error('This file was made by a newer version of Hustings. Recount it there.')
  if (data.version !== 1 && data.version !== 2) throw new Error('The file is damaged at version. Expected 1 or 2.')
  const parsed = v.safeParse(schema, data, { abortEarly: true })
  if (parsed.success) return parsed.output
  const [issue] = parsed.issues
  throw new Error(`The file is damaged at ${v.getDotPath(issue)}. ${issue.message.slice(0, 200)}.`)
}
