import { readFile, stat } from 'node:fs/promises'
import { displayAddress } from '../chain/address.ts'
import { amountToInput } from '../chain/amount.ts'
import { chainName, setChains } from '../chain/chains.ts'
import type { Config } from '../config/schema.ts'
import { setSiteConfig } from '../config/site.ts'
import { isEncrypted, readArchiveFile } from '../polls/archive/file.ts'
import { recount, type Recount } from '../polls/export/recount.ts'
import { maxFileBytes, readResultFile, type ResultFile } from '../polls/export/result-file.ts'
import { readLink } from '../polls/protocol/link.ts'
import { methodWords, weightWords } from '../polls/wording.ts'
import { counted } from '../ui/format/text.ts'
import { printable } from './log.ts'
import { hasElectorate } from '../chain/power/sources.ts'

async function open(path: string, link?: string): Promise<ResultFile> {
  const stats = await stat(path).catch(() => undefined)
  if (!stats?.isFile()) throw new Error(`There is no file at ${path}.`)
  if (stats.size > maxFileBytes)
    throw new Error('This file is larger than 200 MB, which is the most that recount takes.')
  const bytes = await readFile(path)
  if (!isEncrypted(bytes)) return readResultFile(bytes)
  const ref = link === undefined ? undefined : readLink(link.split('#/poll/').at(-1)!)
  if (!ref?.key) throw new Error('This is a private poll’s file. Give the poll’s link with --link, in quotes.')
  return readArchiveFile(ref, bytes)
}

function describeResult({ id, poll, token, withdrawal }: ResultFile, { tally, turnout, ballots }: Recount): string[] {
  // Points and wins are no amounts of the token, though a quadratic score is on its scale.
  const pointDecimals = 2 + (poll.method === 'quadratic' && poll.weighted ? (token?.decimals ?? 0) : 0)
  const figure = (score: bigint): string =>
    poll.method === 'quadratic' || poll.method === 'copeland'
      ? `${amountToInput((score * 100n) / tally.scale, pointDecimals)} points`
      : weightWords(poll, score, token, tally.scale)
  const holders = poll.token ? `holders of ${displayAddress(poll.token)}` : 'any wallet'
  const voters = poll.sources ? `${counted(poll.sources.length, 'source')} of power, signed` : holders
  const quorum = `${turnout >= poll.quorum ? 'reached' : 'not reached'}, ${weightWords(poll, poll.quorum, token)}`
  return [
    poll.question,
    ...poll.answers.map(
      (answer, i) => `  ${tally.winners.includes(i) ? '*' : ' '} ${answer}: ${figure(tally.scores[i]!)}`,
    ),
    '',
    ...(withdrawal ? ['Withdrawn: so its author says'] : []),
    `Poll: ${id}`,
    `Author: ${displayAddress(poll.owner)}`,
    `Voters: ${voters} on ${chainName(poll.chainId)}`,
    `Method: ${methodWords[poll.method].name}`,
    `Ballots: ${ballots}`,
    ...(poll.quorum > 0n ? [`Quorum: ${quorum}`] : []),
    `Closing time: ${new Date(poll.endTime).toISOString()}`,
  ]
}

function describeChecks({ problems, verified, unverified, oneRpc }: Recount): string[] {
  const section = (title: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : ['', `${title}:`, ...lines.map((line) => `  - ${line}`)]
  return [
    ...section('Verified', verified),
    ...section('Could not be verified', unverified),
    ...section('Wrong', problems),
    '',
    ...(oneRpc ? [`Voting power rests on one RPC’s word. ${oneRpc}`] : []),
    problems.length > 0
      ? `This file does not hold up: ${counted(problems.length, 'problem')} found.`
      : 'The recount agrees with the file, as far as it could be checked.',
  ]
}

/** The page's Recount, as lines for a terminal. Throws if the file cannot be read as a result file. */
export async function recountFile(
  path: string,
  { config, link }: { config?: Config; link?: string },
): Promise<{ lines: string[]; agrees: boolean }> {
  setChains(config?.chains ?? [])
  setSiteConfig(config ?? {})
  const file = await open(path, link).catch((cause: Error) => {
    // A parser's complaint quotes the file.
    throw new Error(printable(cause.message), { cause })
  })
  const report = await recount(file)
  const advice =
    !config && hasElectorate(file.poll) ? ['No chain was asked. Give --config FILE to check each voter’s power.'] : []
  const lines = [...describeResult(file, report), ...describeChecks(report), ...advice]
  return { lines: lines.map(printable), agrees: report.problems.length === 0 }
}
