export interface FactoryVersion {
  version: number
  /** The same on every chain. */
  address: string
}

/**
 * Every factory ever released, oldest first. New spaces use the last; lists read them all. A change to a deployed
 * contract, to OpenZeppelin or to the compiler gives a new address: add it here, and never edit or remove an entry.
 */
export const factories: readonly [FactoryVersion, FactoryVersion, ...FactoryVersion[]] = [
  { version: 1, address: '0x55D8ef76eF6953B684d935C0438e2c6A0940aaeB' },
  { version: 2, address: '0x85541c6A54238dACaC728BcBc445B59de48C5aF1' },
]

export const newestFactory: FactoryVersion = factories.at(-1) ?? factories[0]

/** The factory through which a governor of version 1 moves. In lower case, as actions are compared. */
export const factoryV2 = factories[1].address.toLowerCase()

/** The `Rules` struct that the newest factory takes, for a function signature. */
export const rulesTuple =
  '(uint32 votingPeriod, uint32 executionDelay, uint32 voteExtension, uint16 quorumBps, uint256 proposalThreshold)'

/** The same on every chain. */
export const distributorAddress = '0xa9608A77120EbeFa88aCBB8560AEC1652001ed17'
