import { isAddress, parseAddress } from '../../chain/address.ts'

export interface GovernorRef {
  chainId: number
  governor: string
}

export interface ProposalRef extends GovernorRef {
  /** The contract's proposal id, as 0x and 64 lower-case digits. */
  id: string
}

export function proposalKey({ chainId, governor, id }: ProposalRef): string {
  return `${chainId}/${governor}/${id}`
}

export function proposalPath(ref: ProposalRef): string {
  return `/proposal/${proposalKey(ref)}`
}

export function toProposalId(id: bigint): string {
  return `0x${id.toString(16).padStart(64, '0')}`
}

const damaged = 'This link is damaged or cut short. Ask for it again.'

export function parseGovernorRef(chainId: string, governor: string): GovernorRef {
  if (!/^[1-9]\d{0,14}$/.test(chainId) || !isAddress(governor)) throw new Error(damaged)
  return { chainId: Number(chainId), governor: parseAddress(governor) }
}

/** Takes the id in decimal too, as other governance tools write it. */
export function parseProposalRef(chainId: string, governor: string, id: string): ProposalRef {
  if (!/^(0x[0-9a-fA-F]{64}|\d{1,78})$/.test(id) || BigInt(id) >= 2n ** 256n) throw new Error(damaged)
  return { ...parseGovernorRef(chainId, governor), id: toProposalId(BigInt(id)) }
}
