/** A drand network that signs on G1 without chaining, as quicknet does. The names and units are drand's own. */
export interface Beacon {
  /** drand's chain hash, by which relays know it. */
  hash: string
  publicKey: string
  /** When round 1 was due, in Unix seconds. */
  genesisTime: number
  /** Seconds between rounds. */
  period: number
}

export interface NamedBeacon extends Beacon {
  relays: string[]
}

/** When a round is due, in Unix milliseconds. */
export function roundTime({ genesisTime, period }: Beacon, round: number): number {
  return (genesisTime + (round - 1) * period) * 1000
}

export function firstRoundFrom({ genesisTime, period }: Beacon, time: number): number {
  return Math.ceil((time - genesisTime * 1000) / (period * 1000)) + 1
}

/** Every part must match: a true key with a false genesis would name a round that is already public. */
export function findBeacon(named: NamedBeacon[] | undefined, beacon: Beacon): NamedBeacon | undefined {
  const parts = ['hash', 'publicKey', 'genesisTime', 'period'] as const
  return named?.find((one) => parts.every((part) => one[part] === beacon[part]))
}
