import type { Entry } from '../../waku/channel/channel.ts'
import { rollPageSize, signerOf, type Certificate } from '../protocol/certificate.ts'
import { verdictOf } from '../protocol/contract-signatures.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { DecodedPage } from '../protocol/verify.ts'
import { supersedes, type ChainReads } from './eligibility.ts'

export type PageEntry = Entry<DecodedPage>

/** A certificate or a witness statement whose signature holds, with as much of its roll as has arrived. */
export interface AssembledCertificate {
  certificate: Certificate
  signer: string
  pages: PageEntry[]
  /** In the order in which it was signed. */
  roll: Set<string>
  /** The part of the roll that the author took on other people's word. */
  adopted: Set<string>
  /** Whether every page has arrived. */
  whole: boolean
}

export interface Certificates {
  /** The author's, whole and partial, the latest first. */
  authors: AssembledCertificate[]
  /** Each witness's latest statement, the latest first. */
  witnesses: AssembledCertificate[]
  /** The author's and the named witnesses': those on whose word a ballot can count. */
  trusted: AssembledCertificate[]
  /** The one that the count is compared with. A named witness stands in where the author's latest is not whole. */
  record?: AssembledCertificate
}

export function isSigned({ value }: PageEntry, { contractSignatures }: ChainReads): boolean {
  return value.ecdsa || verdictOf(contractSignatures.get(value.checkId)) === true
}

export function haveSameRoll(a: Certificate, b: Certificate): boolean {
  return a.pageHashes.join() === b.pageHashes.join()
}

/** With the same roll, a certificate can still take back the totals of a whole one: a partial one has none. */
export function isAmendedBy(earlier: Certificate, latest: Certificate): boolean {
  if (!haveSameRoll(earlier, latest)) return true
  return !earlier.partial && (earlier.totals !== latest.totals || earlier.winners.join() !== latest.winners.join())
}

function assemble(poll: PollTerms, copies: PageEntry[]): AssembledCertificate {
  // A contract wallet can have several signatures for one certificate.
  const byPage = new Map(copies.toSorted((a, b) => (a.id < b.id ? 1 : -1)).map((entry) => [entry.value.page, entry]))
  const pages = [...byPage.values()].sort((a, b) => a.value.page - b.value.page)
  const { certificate } = pages[0]!.value
  const firstAdopted = certificate.ballots - (certificate.partial?.adopted ?? 0)
  return {
    certificate,
    signer: signerOf(poll, certificate),
    pages,
    roll: new Set(pages.flatMap(({ value }) => value.roll)),
    adopted: new Set(
      pages.flatMap(({ value }) => value.roll.slice(Math.max(0, firstAdopted - value.page * rollPageSize))),
    ),
    whole: pages.length === certificate.pageHashes.length,
  }
}

/** Anyone may sign again to mend a mistake. As with ballots, the later signed time wins, then the larger digest. */
export function sortCertificates(
  poll: PollTerms,
  pages: PageEntry[],
  chainReads: ChainReads,
  namedWitnesses: readonly string[],
): Certificates {
  const byDigest = Map.groupBy(
    pages.filter((page) => isSigned(page, chainReads)),
    ({ value }) => value.digest,
  )
  const all = [...byDigest]
    .map(([digest, copies]) => ({ digest, timestamp: copies[0]!.value.certificate.timestamp, copies }))
    .sort((a, b) => (supersedes(a, b) ? -1 : 1))
    .map(({ copies }) => assemble(poll, copies))
  const authors = all.filter(({ certificate }) => !certificate.witness)
  const byWitness = Map.groupBy(
    all.filter(({ certificate }) => certificate.witness),
    ({ signer }) => signer,
  )
  const witnesses = [...byWitness.values()].map((statements) => statements[0]!)
  const named = witnesses.filter(({ signer }) => namedWitnesses.includes(signer))
  const [latest] = authors
  const record = latest && !latest.certificate.partial ? latest : (named[0] ?? latest)
  return { authors, witnesses, trusted: [...authors, ...named], record }
}

export function isOnARoll(certificates: AssembledCertificate[], digest: string): boolean {
  return certificates.some(({ roll }) => roll.has(digest))
}
