import { shortAddress } from '../../chain/address.ts'
import { crossCheckPower, describeDifferences } from '../../chain/power/cross-check.ts'
import { readPower } from '../../chain/power/power.ts'
import type { ReadResult } from '../../chain/rpc/read-result.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { checkSnapshot } from '../../chain/power/snapshot.ts'
import { readToken } from '../../chain/token/token.ts'
import { counted } from '../../ui/format/text.ts'
import { chunked } from '../../async/chunk.ts'
import { count } from '../count.ts'
import type { Tally } from '../methods/tally.ts'
import { pollId, pollProblem } from '../protocol/poll.ts'
import { checkCertificates } from './recount-certificates.ts'
import { judgeSignatures, noteVerdict, type Report, type Row } from './recount-report.ts'
import { certificatesOf, type ResultFile } from './result-file.ts'
import { exclusions, formProblem, powerProblem, supersedes, weightOf, type Exclusion } from '../rules/eligibility.ts'
import { verifyBallots, verifyPolls, verifyWithdrawal } from '../protocol/verify.ts'
import { hasElectorate } from '../../chain/power/sources.ts'

export interface Recount extends Report {
  tally: Tally
  turnout: bigint
  ballots: number
}

async function checkPoll(file: ResultFile, report: Report): Promise<void> {
  const { poll } = file
  const [check] = await verifyPolls([poll])
  const [verdict] = await judgeSignatures(file, [{ check, signer: poll.owner, signature: poll.signature }])
  if (check?.digest !== file.id) {
    report.problems.push('The poll: its text or terms are not those that its id stands for.')
  } else if (noteVerdict(report, 'The poll', verdict!)) {
    report.verified.push('The poll is as its author signed it.')
  }
}

async function checkWithdrawal(file: ResultFile, report: Report): Promise<void> {
  const { poll, withdrawal } = file
  if (!withdrawal) return
  const claim = { check: await verifyWithdrawal(file, withdrawal), signer: poll.owner, signature: withdrawal.signature }
  const [verdict] = await judgeSignatures(file, [{ ...claim, isWithdrawal: true }])
  if (!noteVerdict(report, 'The withdrawal', verdict!)) return
  report.verified.push('The author signed a withdrawal of this poll.')
  report.unverified.push(
    (withdrawal.storedAt ?? Infinity) <= poll.endTime
      ? 'That the poll was withdrawn before the close, and so decides nothing. That is the exporter’s word.'
      : 'Whether the withdrawal came before the close. The exporter did not see it stored in time.',
  )
}

async function checkSignatures(
  file: ResultFile,
  rows: Row[],
  report: Report,
  progress: (done: number) => void,
): Promise<void> {
  let done = 0
  for (const batch of chunked(rows, 1000)) {
    const ballots = batch.map(({ ballot }) => ballot)
    const checks = await verifyBallots(file, ballots)
    const changed = ballots.map(({ digest }, index) => checks[index]?.digest !== digest)
    const verdicts = await judgeSignatures(
      file,
      ballots.map(({ voter, signature }, i) => ({
        check: changed[i] ? undefined : checks[i],
        isBallot: true,
        signer: voter,
        signature,
      })),
    )
    batch.forEach((row, index) => {
      if (changed[index]) report.problems.push(`${row.name}: it was changed after it was signed.`)
      row.sound = !changed[index] && noteVerdict(report, row.name, verdicts[index]!)
    })
    progress((done += batch.length))
  }
  const good = rows.filter(({ sound }) => sound).length
  if (good > 0) report.verified.push(`The signatures of ${counted(good, 'ballot')} are their voters’.`)
}

async function checkWithSecondRpc(
  file: ResultFile,
  powers: Map<string, ReadResult<bigint>>,
  report: Report,
): Promise<void> {
  const known = new Map([...powers].flatMap(([voter, power]) => (power.known ? [[voter, power.value] as const] : [])))
  if (known.size === 0) return
  const check = await crossCheckPower(file.poll, known)
  if (check.outcome === 'confirmed' && check.rpcs.length === 0) return
  if (check.outcome === 'confirmed') report.verified.push(`The RPCs ${check.rpcs.join(' and ')} give the same power.`)
  else if (check.outcome === 'unconfirmed') report.oneRpc = check.cause
  else
    report.problems.push(
      `The result is incomplete. ${describeDifferences(check.differences, (power) => tokenWords(power, file.token))}`,
    )
}

/** Gives the power to count with: the chain's where it can be read, and otherwise the file's. */
async function checkPower(file: ResultFile, rows: Row[], report: Report): Promise<(row: Row) => bigint | undefined> {
  const { poll } = file
  if (!hasElectorate(poll)) return () => undefined
  const block = await checkSnapshot(poll)
  const powers = block.known
    ? await readPower(
        poll,
        rows.map(({ ballot }) => ballot.voter),
      )
    : undefined
  const reading = ({ ballot }: Row): ReadResult<bigint> => (block.known ? powers!.get(ballot.voter)! : block)
  const causes: string[] = []
  let confirmed = 0
  for (const row of rows) {
    const power = reading(row)
    const claimed = row.ballot.power
    if (!power.known) causes.push(power.cause)
    else if (claimed === undefined || claimed === power.value) confirmed++
    else report.problems.push(`${row.name}: the file gives a power of ${claimed}, and the chain ${power.value}.`)
  }
  if (confirmed > 0) report.verified.push(`The power behind ${counted(confirmed, 'ballot')} is as the chain has it.`)
  if (causes[0])
    report.unverified.push(`The power behind ${counted(causes.length, 'ballot')} is the file’s word. ${causes[0]}`)
  if (powers) await checkWithSecondRpc(file, powers, report)

  const plainToken = block.known && file.token ? poll.token : undefined
  const token = poll.sources
    ? poll.units
    : plainToken && (await readToken(poll.chainId, plainToken).catch(() => undefined))
  if (token && (token.decimals !== file.token?.decimals || token.symbol !== file.token.symbol)) {
    report.problems.push('The token: its symbol or decimals are not those on the chain.')
  }
  if (file.token && !token) report.unverified.push('The token’s symbol and decimals, which scale every amount shown.')
  return (row) => {
    const power = reading(row)
    return power.known ? power.value : row.ballot.power
  }
}

const weightOfRow = ({ poll }: ResultFile, { ballot, spoiled }: Row): bigint => (spoiled ? 0n : weightOf(poll, ballot))

/** Applies the poll's rules to every ballot, whichever list the file has put it in. */
async function chooseBallots(
  file: ResultFile,
  rows: Row[],
  powerOf: (row: Row) => bigint | undefined,
  report: Report,
  progress: (done: number, of: number) => void,
): Promise<Row[]> {
  const { poll, phase } = file
  const roll = new Set(certificatesOf(file).flatMap((signed) => signed.roll))
  const latest = new Map<string, Row>()
  const flaws = new Map<Row, Exclusion>()
  for (const row of rows.filter(({ sound }) => sound)) {
    const { ballot } = row
    const power = powerOf(row)
    const timely = phase === 'open' || (ballot.storedAt ?? Infinity) <= poll.endTime
    const inTime = timely || (roll.has(ballot.digest) && ballot.why !== 'late')
    const lack = !hasElectorate(poll)
      ? undefined
      : power === undefined
        ? 'unknown'
        : powerProblem(poll, ballot.amount, power)
    const flaw = formProblem(poll, ballot) ?? (inTime ? lack : 'late')
    const rival = latest.get(ballot.voter)
    if (flaw) flaws.set(row, flaw)
    else if (!rival || supersedes(ballot, rival.ballot)) latest.set(ballot.voter, row)
  }
  const chosen = new Set(latest.values())
  if (poll.seal) {
    const { unsealRows } = await import('./recount-seal.ts')
    await unsealRows(file, [...chosen], report, (done) => progress(done, chosen.size))
  }
  for (const row of rows.filter(({ sound }) => sound)) {
    const { name, ballot } = row
    const [weight, flaw] = [weightOfRow(file, row), flaws.get(row)]
    if (ballot.weight === undefined) {
      if (chosen.has(row)) report.problems.push(`${name}: it is valid, and the file does not count it.`)
      else if (![flaw ?? 'replaced', 'unknown', 'checking'].includes(ballot.why!) && flaw !== 'unknown') {
        report.problems.push(`${name}: the file gives the wrong reason. ${exclusions[flaw ?? 'replaced']}`)
      }
    } else if (!chosen.has(row)) {
      report.problems.push(
        `${name}: it must not be counted. ${flaw ? exclusions[flaw] : 'The voter has another ballot.'}`,
      )
    } else if (ballot.weight !== weight) {
      report.problems.push(`${name}: its weight is ${weight}, and the file gives ${ballot.weight}.`)
    }
  }
  return [...chosen]
}

function checkTotals(
  { poll, totals }: ResultFile,
  { tally, turnout, ballots }: Omit<Recount, keyof Report>,
  report: Report,
): void {
  const figures: [name: string, given: unknown, found: unknown][] = [
    ...poll.answers.map((answer, i): [string, unknown, unknown] => [
      `The total for “${answer}”`,
      totals.scores[i],
      tally.scores[i],
    ]),
    ['The number of totals', totals.scores.length, tally.scores.length],
    ['The scale of the totals', totals.scale, tally.scale],
    ['The list of winners', `[${totals.winners}]`, `[${tally.winners}]`],
    ['The turnout', totals.turnout, turnout],
    ['The number of ballots', totals.ballots, ballots],
  ]
  const wrong = figures.filter(([, given, found]) => given !== found)
  for (const [name, given, found] of wrong)
    report.problems.push(`${name}: the file gives ${given}, and the recount ${found}.`)
  if (wrong.length === 0) report.verified.push('The totals and the winner follow from the ballots.')
}

/** Checks a result file from scratch. It needs no wallet and no Waku, and uses the chain where an RPC answers. */
export async function recount(
  file: ResultFile,
  progress: (done: number, of: number) => void = () => {},
): Promise<Recount> {
  const { poll } = file
  const flaw = pollProblem(poll) ?? (hasId(file) ? undefined : 'Its text is not valid Unicode.')
  if (flaw) throw new Error(`The poll in this file is not valid. ${flaw}`)
  const report: Report = { problems: [], verified: [], unverified: [] }
  const rowsOf = (kind: string, ballots: Row['ballot'][]): Row[] =>
    ballots.map((ballot, index) => ({
      name: `${kind} ${index + 1}, of ${shortAddress(ballot.voter)}`,
      ballot,
      sound: false,
    }))
  const rows = [...rowsOf('Ballot', file.ballots), ...rowsOf('Uncounted ballot', file.notCounted)]

  await checkPoll(file, report)
  await checkSignatures(file, rows, report, (done) => progress(done, rows.length))
  await checkWithdrawal(file, report)
  const chosen = await chooseBallots(file, rows, await checkPower(file, rows, report), report, progress)
  const weighed = chosen.map((row) => ({ choice: row.ballot.choice, weight: weightOfRow(file, row) }))
  const figures = {
    tally: count(poll.method, poll.answers.length, weighed),
    turnout: weighed.reduce((sum, { weight }) => sum + weight, 0n),
    ballots: chosen.length,
  }
  checkTotals(file, figures, report)
  await checkCertificates(file, chosen, figures.tally, report)

  report.unverified.push(
    'That each ballot reached the network before the close. Those times are the exporter’s word.',
    'That no ballot is left out. A voter can look for their own in the file.',
  )
  if (file.phase === 'open') report.unverified.push('The final result: the poll was still open when the file was made.')
  if (file.phase === 'disputed') report.unverified.push('The signed result: the exporter saw it as disputed.')
  if (!file.complete) report.unverified.push('The whole result: the exporter’s own view was incomplete.')
  return { ...report, ...figures }
}

function hasId({ poll }: ResultFile): boolean {
  try {
    return pollId(poll) !== ''
  } catch {
    return false
  }
}
