import { shortAddress } from '../../chain/address.ts'
import { readHasCode } from '../../chain/signatures/erc1271.ts'
import type { SignatureCheck } from '../../chain/signatures/verify.ts'
import { siteConfig } from '../../config/site.ts'
import { count } from '../count.ts'
import { certificatesOf, type FileCertificate, type ResultFile } from '../export/result-file.ts'
import { pageHashesOf, signerOf } from '../protocol/certificate.ts'
import { checkPollSignatures, verdictOf } from '../protocol/contract-signatures.ts'
import { pollProblem } from '../protocol/poll.ts'
import { verifyBallots, verifyCertificate, verifyPolls, verifyWithdrawal } from '../protocol/verify.ts'
import { formProblem, weightOf } from '../rules/eligibility.ts'
import { ArchiveError } from './report.ts'

/** One signature in a file. `subject` begins a sentence. */
interface Signed {
  subject: string
  signer: string
  signature: string
  check: SignatureCheck | undefined
  /** Whether anybody at all can have a signature in this place. */
  byStranger?: boolean
}

const ecdsaHexLength = 2 + 2 * 65

function expectIntact(condition: unknown, detail: string): asserts condition {
  if (!condition) throw new ArchiveError('altered', detail)
}

async function checkPoll({ id, poll }: ResultFile): Promise<Signed> {
  const [check] = pollProblem(poll) ? [] : await verifyPolls([poll])
  expectIntact(check?.digest === id, 'The poll’s text or terms are not those that its id stands for.')
  return { subject: 'The poll', signer: poll.owner, signature: poll.signature, check }
}

async function checkBallots(file: ResultFile): Promise<Signed[]> {
  const ballots = [...file.ballots, ...file.notCounted]
  const checks = await verifyBallots(file, ballots)
  return ballots.map(({ voter, signature, digest }, index) => {
    const subject = `The ballot of ${shortAddress(voter)}`
    expectIntact(checks[index]?.digest === digest, `${subject} was changed after it was signed.`)
    return { subject, signer: voter, signature, check: checks[index], byStranger: true }
  })
}

function checkTotals({ poll, ballots, totals }: ResultFile): void {
  const hasItsWeight = (ballot: ResultFile['ballots'][number]): boolean =>
    ballot.weight === weightOf(poll, ballot) || (ballot.sealed !== undefined && ballot.weight === 0n)
  const wellFormed = ballots.every((ballot) => !formProblem(poll, ballot) && hasItsWeight(ballot))
  expectIntact(wellFormed, 'It counts a ballot that does not fit the poll.')
  const { scores, winners } = count(poll.method, poll.answers.length, ballots)
  const turnout = ballots.reduce((sum, { weight }) => sum + weight, 0n)
  const found = [scores, winners, turnout, ballots.length].join(';')
  const given = [totals.scores, totals.winners, totals.turnout, totals.ballots].join(';')
  expectIntact(found === given, 'Its totals do not follow from its ballots.')
}

async function checkCertificate(file: ResultFile, certificate: FileCertificate): Promise<Signed> {
  const { witness, signature, roll, pageHashes } = certificate
  const subject = witness ? `The statement of witness ${shortAddress(witness)}` : 'The certificate'
  expectIntact(pageHashesOf(roll).join() === pageHashes.join(), `${subject} was signed for other ballots.`)
  const check = await verifyCertificate(file, certificate)
  const byStranger = witness !== undefined && !siteConfig().witnesses?.includes(witness)
  return { subject, signer: signerOf(file.poll, certificate), signature, check, byStranger }
}

async function checkWithdrawal(file: ResultFile): Promise<Signed[]> {
  const { poll, withdrawal } = file
  if (!withdrawal) return []
  const check = await verifyWithdrawal(file, withdrawal)
  return [{ subject: 'The withdrawal', signer: poll.owner, signature: withdrawal.signature, check }]
}

function checkRollIsHeld({ complete, phase, certificate, ballots }: ResultFile): void {
  if (!complete || phase !== 'certified') return
  const digests = new Set(ballots.map(({ digest }) => digest))
  const hasAll = certificate?.roll.every((digest) => digests.has(digest))
  expectIntact(hasAll, 'Its certificate, or a ballot on the roll, has been taken out.')
}

/**
 * A contract can disown what it once signed, and a stranger must not be able to spoil a whole file that way. So a
 * stranger's signature is called forged only if it has the form and the account of a plain key. Whatever passes here
 * is still judged by the count, as it would be if it came from Waku.
 */
async function checkSignatures({ poll }: ResultFile, all: Signed[]): Promise<void> {
  const claims = all
    .filter(({ check }) => !check?.ecdsa)
    .map(({ check, ...signed }) => {
      expectIntact(check, `${signed.subject} is malformed.`)
      return { ...signed, digest: check.digest }
    })
  const trusted = claims.filter(({ byStranger }) => !byStranger)
  const strangers = claims.filter(({ byStranger, signature }) => byStranger && signature.length === ecdsaHexLength)
  const [verdicts, hasCode] = await Promise.all([
    checkPollSignatures(poll, trusted),
    readHasCode(poll, [...new Set(strangers.map(({ signer }) => signer))]),
  ])
  const forged =
    trusted.find((_, index) => verdictOf(verdicts[index]) === false) ??
    strangers.find(({ signer }) => verdictOf(hasCode.get(signer)) === false)
  expectIntact(!forged, `${forged?.subject} has a signature that does not match.`)
}

/**
 * Throws an `ArchiveError` unless the file is as an honest client wrote it. This is not a recount: a file may
 * honestly record a dispute. What the file says of times and power is never used, so it is not checked.
 */
export async function checkArchiveFile(file: ResultFile): Promise<void> {
  const signed = [await checkPoll(file), ...(await checkBallots(file)), ...(await checkWithdrawal(file))]
  for (const certificate of certificatesOf(file)) signed.push(await checkCertificate(file, certificate))
  checkRollIsHeld(file)
  checkTotals(file)
  await checkSignatures(file, signed)
}
