import type { Governor } from '../governor/governor.ts'

/** The space's own token: how much exists, and how much of that the treasury holds. */
export interface TokenSplit {
  supply: bigint
  held: bigint
  /** The quorum of a proposal made now. */
  quorum: bigint
}

/** The least that must stay outside the treasury for anyone to propose and vote. */
export function leastOutside({ version, settings }: Pick<Governor, 'version' | 'settings'>): bigint {
  // Version 2 lowers its threshold as the treasury fills.
  return version === 1 && settings.proposalThreshold > 1n ? settings.proposalThreshold : 1n
}

/** Why all holders together could not pass a proposal, if that is so. */
export function treasuryLock(
  governor: Pick<Governor, 'version' | 'settings'>,
  { supply, held, quorum }: TokenSplit,
): 'threshold' | 'quorum' | undefined {
  const outside = supply - held
  if (outside < leastOutside(governor)) return 'threshold'
  return governor.version === 1 && outside < quorum ? 'quorum' : undefined
}
