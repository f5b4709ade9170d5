export interface FactoryVersion {
  version: number
  /** The same on every chain. */
  address: string
}

/**
 * Every factory ever released, oldest first. New spaces use the last; lists read them all. A change to a deployed
 * contract, to OpenZeppelin or to the compiler gives a new address: add it here, and never edit or remove an entry.
 */
export const factories: readonly [FactoryVersion, ...FactoryVersion[]] = [
  { version: 1, address: '0xAe62880FC4bC43aD0b7fC072E10c54252BA0f774' },
]

export const newestFactory: FactoryVersion = factories.at(-1) ?? factories[0]

/** The same on every chain. */
export const distributorAddress = '0x3E168f53D477F00B94703bf794bBbefb34EB636C'
