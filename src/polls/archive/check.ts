import { shortAddress } from '../../chain/address.ts'
import { fromHex } from '../../chain/bytes.ts'
import { checkContractSignatures } from '../../chain/signatures/erc1271.ts'
import type { SignatureCheck } from '../../chain/signatures/verify.ts'
import { count } from '../count.ts'
import type { ResultFile } from '../export/result-file.ts'
import { hashDigests, rollPages } from '../protocol/certificate.ts'
import { pollProblem } from '../protocol/poll.ts'
import { verifyBallots, verifyCertificate, verifyPolls } from '../protocol/verify.ts'
import { formProblem, weightOf } from '../rules/eligibility.ts'
import { ArchiveError } from './report.ts'

/** One signature in a file. `subject` begins a sentence. */
interface Signed {
  subject: string
  signer: string
  signature: string
  check: SignatureCheck | undefined
}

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
    return { subject, signer: voter, signature, check: checks[index] }
  })
}

function checkTotals({ poll, ballots, totals }: ResultFile): void {
  const wellFormed = ballots.every((ballot) => !formProblem(poll, ballot) && ballot.weight === weightOf(poll, ballot))
  expectIntact(wellFormed, 'It counts a ballot that does not fit the poll.')
  const { scores, winners } = count(poll.method, poll.answers.length, ballots)
  const turnout = ballots.reduce((sum, { weight }) => sum + weight, 0n)
  const found = [scores, winners, turnout, ballots.length].join(';')
  const given = [totals.scores, totals.winners, totals.turnout, totals.ballots].join(';')
  expectIntact(found === given, 'Its totals do not follow from its ballots.')
}

async function checkCertificate(file: ResultFile): Promise<Signed[]> {
  const { certificate, poll } = file
  if (!certificate) return []
  const pageHashes = rollPages(certificate.roll).map(hashDigests)
  expectIntact(pageHashes.join() === certificate.pageHashes.join(), 'Its roll is not the one that was signed.')
  if (file.complete && file.phase === 'certified') {
    const digests = new Set(file.ballots.map(({ digest }) => digest))
    const hasAll = certificate.roll.every((digest) => digests.has(digest))
    expectIntact(hasAll, 'A ballot on its roll has been taken out.')
  }
  const check = await verifyCertificate(file, certificate)
  return [{ subject: 'The certificate', signer: poll.owner, signature: certificate.signature, check }]
}

/** A signature that only an unreachable chain could judge passes here. The count treats it as it would from Waku. */
async function checkSignatures({ poll }: ResultFile, all: Signed[]): Promise<void> {
  const doubtful = all.filter(({ check }) => !check?.ecdsa)
  const claims = doubtful.map(({ subject, signer, signature, check }) => {
    expectIntact(check, `${subject} is malformed.`)
    return { signer, digest: check.digest, signature: fromHex(signature) }
  })
  const verdicts = await checkContractSignatures(poll, claims)
  const forged = doubtful[verdicts.findIndex((verdict) => verdict.known && !verdict.value)]
  expectIntact(!forged, `${forged?.subject} has a signature that does not match.`)
}

/**
 * Throws an `ArchiveError` unless the file is as an honest client wrote it. This is not a recount: a file may
 * honestly record a dispute. What the file says of times and power is never used, so it is not checked.
 */
export async function checkArchiveFile(file: ResultFile): Promise<void> {
  const signed = [await checkPoll(file), ...(await checkBallots(file)), ...(await checkCertificate(file))]
  checkTotals(file)
  await checkSignatures(file, signed)
}
