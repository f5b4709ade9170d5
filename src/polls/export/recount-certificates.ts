import { shortAddress } from '../../chain/address.ts'
import { siteConfig } from '../../config/site.ts'
import { counted } from '../../ui/format/text.ts'
import type { Tally } from '../methods/tally.ts'
import { pageHashesOf, signerOf } from '../protocol/certificate.ts'
import { verifyCertificate } from '../protocol/verify.ts'
import { judgeSignatures, noteVerdict, type Report, type Row } from './recount-report.ts'
import { certificatesOf, type FileCertificate, type ResultFile } from './result-file.ts'

/** Whether the signature and the roll are the signer's. */
async function isIntact(file: ResultFile, subject: string, signed: FileCertificate, report: Report): Promise<boolean> {
  const check = await verifyCertificate(file, signed)
  const claim = { check, signer: signerOf(file.poll, signed), signature: signed.signature }
  const [verdict] = await judgeSignatures(file, [claim])
  // Anyone can sign as a witness with a contract that cannot be asked later, or that takes its approval back.
  const byStranger = signed.witness !== undefined && !siteConfig().witnesses?.includes(signed.witness)
  if (byStranger && (!verdict!.known || (!verdict!.value && signed.signature === '0x'))) {
    report.unverified.push(`${subject}, whom this site does not name: its signature could not be confirmed.`)
    return false
  }
  const isSigned = noteVerdict(report, subject, verdict!)
  const hasItsRoll = pageHashesOf(signed.roll).join() === signed.pageHashes.join()
  if (!hasItsRoll) report.problems.push(`${subject}: its list of ballots is not the one that was signed.`)
  return isSigned && hasItsRoll
}

/** Where a whole certificate or a witness statement differs from the recount. `noun` names it inside a sentence. */
function differences(subject: string, noun: string, signed: FileCertificate, chosen: Row[], tally: Tally): string[] {
  const found: string[] = []
  const unmatched = new Set(signed.roll)
  for (const { name, ballot } of chosen) {
    if (!unmatched.delete(ballot.digest)) found.push(`${name}: ${noun} leaves it out.`)
  }
  for (const digest of unmatched)
    found.push(`${subject}: it lists ballot ${digest}, which is missing or does not count.`)
  if (
    [signed.totals, signed.winners, signed.ballots].join(';') !== [tally.scores, tally.winners, chosen.length].join(';')
  ) {
    found.push(`${subject}: its totals are not those of the recount.`)
  }
  return found
}

async function checkAuthors(file: ResultFile, chosen: Row[], tally: Tally, report: Report): Promise<void> {
  const { certificate, otherCertificates = [] } = file
  if (certificate) {
    const intact = await isIntact(file, 'The certificate', certificate, report)
    const found = differences('The certificate', 'the certificate', certificate, chosen, tally)
    for (const problem of found) report.problems.push(problem)
    if (intact && found.length === 0) report.verified.push('The author certified exactly these ballots and totals.')
  } else {
    if (file.phase === 'certified' && file.complete) {
      report.problems.push('The certificate: the file claims one, and has none.')
    }
    report.unverified.push(
      otherCertificates.some(({ partial }) => partial)
        ? 'The author’s certificate is partial: it does not say that no ballot is missing.'
        : 'The file has no certificate from the poll’s author.',
    )
  }
  const held = new Set([...file.ballots, ...file.notCounted].map(({ digest }) => digest))
  for (const [index, other] of otherCertificates.entries()) {
    const subject = `The author’s other certificate ${index + 1}`
    if (!(await isIntact(file, subject, other, report))) continue
    if (certificate) report.verified.push('The certificate is amended: the author had signed another before.')
    const lacking = other.roll.filter((digest) => !held.has(digest)).length
    if (lacking > 0) report.unverified.push(`${subject}: it lists ${counted(lacking, 'ballot')} that this file lacks.`)
  }
}

async function checkWitnesses(file: ResultFile, chosen: Row[], tally: Tally, report: Report): Promise<void> {
  for (const statement of certificatesOf(file)) {
    if (!statement.witness) continue
    const named = siteConfig().witnesses?.includes(statement.witness)
    const who = `${shortAddress(statement.witness)}, whom this site ${named ? 'names' : 'does not name'} as a witness,`
    const subject = `The statement of witness ${shortAddress(statement.witness)}`
    if (!(await isIntact(file, subject, statement, report))) continue
    const [difference] = differences(subject, `witness ${shortAddress(statement.witness)}`, statement, chosen, tally)
    if (!difference) report.verified.push(`${who} signed exactly these ballots and totals.`)
    else if (named) report.problems.push(difference)
    else report.unverified.push(`${who} signed another count.`)
  }
}

export async function checkCertificates(file: ResultFile, chosen: Row[], tally: Tally, report: Report): Promise<void> {
  await checkAuthors(file, chosen, tally, report)
  await checkWitnesses(file, chosen, tally, report)
}
