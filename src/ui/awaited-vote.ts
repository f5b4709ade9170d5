/** A poll or a proposal in which an account can vote, and has not. Times are Unix milliseconds. */
export interface AwaitedVote {
  kind: 'Poll' | 'Proposal'
  path: string
  question: string
  opensAt: number
  closesAt: number
  isPrivate?: boolean
}
