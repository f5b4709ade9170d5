import { fromHex } from '../../chain/bytes.ts'
import { readHeader, type Header } from '../../chain/rpc/block-header.ts'
import { withRpc } from '../../chain/rpc/client.ts'
import { failed, ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import { checkContractSignatures, readHasCode } from '../../chain/signatures/erc1271.ts'
import type { PollTerms } from './poll.ts'

/** A signature that ECDSA does not confirm, so that only the signer's contract can. */
export interface SignatureClaim {
  signer: string
  digest: string
  signature: string
  isBallot?: boolean
  isWithdrawal?: boolean
}

/**
 * A wallet's answer at the block that decides. Where that is unknown, `today` is its answer at the latest block.
 * `provisional` says that the deciding block does not exist yet, so that today's answer stands for now.
 */
export type SignatureVerdict = ReadResult<boolean> & { today?: boolean; provisional?: boolean }

/** Whether the signature counts, does not, or cannot be judged. A wallet that refuses provisionally may yet accept. */
export function verdictOf(verdict: SignatureVerdict | undefined): boolean | undefined {
  if (verdict?.known) return verdict.value
  return verdict?.provisional && verdict.today ? true : undefined
}

type Place = Parameters<typeof checkContractSignatures>[0]

function ask(at: Place, claims: SignatureClaim[]): Promise<ReadResult<boolean>[]> {
  return checkContractSignatures(
    at,
    claims.map((claim) => ({ ...claim, signature: fromHex(claim.signature) })),
  )
}

/** Few RPCs keep old state. What a wallet says today still tells a forgery from a ballot that may be real. */
async function askAtBlock(at: Place, claims: SignatureClaim[]): Promise<SignatureVerdict[]> {
  const verdicts: SignatureVerdict[] = await ask(at, claims)
  const unknown = [...verdicts.keys()].filter((index) => !verdicts[index]!.known)
  const answers = await ask(
    { chainId: at.chainId },
    unknown.map((index) => claims[index]!),
  )
  unknown.forEach((index, place) => {
    const today = answers[place]!
    if (today.known) verdicts[index] = { ...verdicts[index]!, today: today.value }
  })
  return verdicts
}

const closingBlocks = new WeakMap<PollTerms, Header>()

/** The last block stamped no later than the close. Gives nothing until the chain has a later one. */
async function findClosingBlock(poll: PollTerms): Promise<Header | undefined> {
  const isInTime = ({ timestamp }: Header): boolean => timestamp * 1000n <= poll.endTime
  const found =
    closingBlocks.get(poll) ??
    (await withRpc(poll.chainId, async (rpc) => {
      let after = await readHeader(rpc, 'latest')
      if (isInTime(after)) return undefined
      let before = await readHeader(rpc, poll.block, poll.blockHash)
      while (after.number - before.number > 1) {
        const middle = await readHeader(rpc, Math.floor((before.number + after.number) / 2))
        if (isInTime(middle)) before = middle
        else after = middle
      }
      return before
    }))
  if (found) closingBlocks.set(poll, found)
  return found
}

async function askAtClose(poll: PollTerms, claims: SignatureClaim[]): Promise<SignatureVerdict[]> {
  const { chainId } = poll
  let closing: Header | undefined
  try {
    closing = await findClosingBlock(poll)
  } catch (error) {
    return claims.map(() => failed(error))
  }
  if (closing) return askAtBlock({ chainId, block: closing.number, blockHash: closing.hash }, claims)
  const waiting = failed('The wallet has not approved it on the chain yet.')
  const answers = await ask({ chainId }, claims)
  return answers.map((today) => (today.known ? { ...waiting, today: today.value, provisional: true } : today))
}

/** A plain account can approve nothing, so forged ballots in its name are settled at once. */
async function checkApprovals(poll: PollTerms, claims: SignatureClaim[]): Promise<SignatureVerdict[]> {
  const hasCode = await readHasCode(poll, [...new Set(claims.map(({ signer }) => signer))])
  const ofWallets = claims.filter(({ signer }) => verdictOf(hasCode.get(signer)))
  const answers = ofWallets.length > 0 ? await askAtClose(poll, ofWallets) : []
  const verdicts = new Map(ofWallets.map((claim, index) => [claim, answers[index]]))
  return claims.map((claim) => verdicts.get(claim) ?? hasCode.get(claim.signer) ?? ok(false))
}

/**
 * Asks contract wallets whether they signed, at the poll's block. An empty signature says that the wallet approved the
 * message on-chain, which it can only have done later. A ballot's or a withdrawal's is judged at the last block
 * before the close, so that all readers agree and nobody can decide afterwards. Any other is judged today.
 * Never throws.
 */
export async function checkPollSignatures(poll: PollTerms, claims: SignatureClaim[]): Promise<SignatureVerdict[]> {
  const checks = {
    signed: (group: SignatureClaim[]) => askAtBlock(poll, group),
    approvedByClose: (group: SignatureClaim[]) => checkApprovals(poll, group),
    approved: (group: SignatureClaim[]) => ask({ chainId: poll.chainId }, group),
  }
  const groups = Map.groupBy(claims, ({ signature, isBallot, isWithdrawal }): keyof typeof checks => {
    if (signature !== '0x') return 'signed'
    return isBallot || isWithdrawal ? 'approvedByClose' : 'approved'
  })
  const verdicts = new Map<SignatureClaim, SignatureVerdict>()
  for (const [kind, group] of groups) {
    const answers = await checks[kind](group)
    group.forEach((claim, index) => verdicts.set(claim, answers[index]!))
  }
  return claims.map((claim) => verdicts.get(claim)!)
}
