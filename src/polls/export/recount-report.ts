import { ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import type { SignatureCheck } from '../../chain/signatures/verify.ts'
import { checkPollSignatures, verdictOf, type SignatureClaim } from '../protocol/contract-signatures.ts'
import type { FileBallot, ResultFile } from './result-file.ts'

/** Three lists of sentences: what is wrong, what was checked, and what could not be. */
export interface Report {
  problems: string[]
  verified: string[]
  unverified: string[]
  /** Why power rests on one RPC's word, if it does. */
  oneRpc?: string
}

/** One ballot of a file, with the name that the report gives it. */
export interface Row {
  name: string
  ballot: FileBallot & { weight?: bigint; why?: string }
  /** Whether its signature holds. */
  sound: boolean
  /** A sealed ballot that opened to junk. */
  spoiled?: boolean
}

/** Whether each signature is its signer's: by ECDSA, or else by the signer's contract. */
export async function judgeSignatures(
  { poll }: ResultFile,
  claims: (Omit<SignatureClaim, 'digest'> & { check?: SignatureCheck })[],
): Promise<ReadResult<boolean>[]> {
  const open = claims.filter(({ check }) => check && !check.ecdsa)
  const answers = await checkPollSignatures(
    poll,
    open.map((claim) => ({ ...claim, digest: claim.check!.digest })),
  )
  const verdicts = new Map(open.map((claim, index) => [claim, verdictOf(answers[index]) ? ok(true) : answers[index]!]))
  return claims.map((claim) => verdicts.get(claim) ?? ok(claim.check !== undefined))
}

/** Files one signature's verdict. One that only an unreachable chain could confirm is never taken as good. */
export function noteVerdict(report: Report, subject: string, verdict: ReadResult<boolean>): boolean {
  if (verdict.known && verdict.value) return true
  report.problems.push(
    verdict.known
      ? `${subject}: the signature does not match.`
      : `${subject}: the signature does not match a plain account, and the chain could not be asked whether it is a contract wallet’s. ${verdict.cause}`,
  )
  return false
}
