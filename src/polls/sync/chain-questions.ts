import type { Entry } from '../../waku/channel/channel.ts'
import { signerOf } from '../protocol/certificate.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollEntry } from '../protocol/verify.ts'
import { formProblem } from '../rules/eligibility.ts'
import type { PollChainReads } from './chain-reads.ts'

/** Asks for each voter's power, and about each signature that only a contract wallet can confirm. */
export function askAboutEntries(chainReads: PollChainReads, poll: PollTerms, entries: Entry<PollEntry>[]): void {
  for (const { id, value } of entries) {
    if (value.kind === 'ballot') {
      const { voter, digest, signature } = value
      if (!value.ecdsa) chainReads.requestSignatureCheck(id, { signer: voter, digest, signature, isBallot: true })
      else if (!formProblem(poll, value)) chainReads.wantPower(voter)
    } else if (value.kind === 'certificate' && !value.ecdsa) {
      const { certificate, digest } = value
      const claim = { signer: signerOf(poll, certificate), digest, signature: certificate.signature }
      chainReads.requestSignatureCheck(value.checkId, claim)
    } else if (value.kind === 'withdrawal' && !value.ecdsa) {
      const { digest, signature } = value
      chainReads.requestSignatureCheck(id, { signer: poll.owner, digest, signature, isWithdrawal: true })
    }
  }
  chainReads.ask()
}

/** The accounts and signatures about which these entries may need an answer. */
export function questionsOf(entries: Iterable<Entry<PollEntry>>): { accounts: Set<string>; checkIds: Set<string> } {
  const accounts = new Set<string>()
  const checkIds = new Set<string>()
  for (const { id, value } of entries) {
    if (value.kind === 'certificate') checkIds.add(value.checkId)
    if (value.kind === 'withdrawal') checkIds.add(id)
    if (value.kind !== 'ballot') continue
    accounts.add(value.voter)
    if (!value.ecdsa) checkIds.add(id)
  }
  return { accounts, checkIds }
}
