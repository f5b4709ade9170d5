/** What becomes of the payments that a token accepts, in base units. */
export interface Arrival {
  sent: bigint
  arrives: bigint
  /** How far the sender's balance falls. */
  costs: bigint
}

/** Whether the token keeps part of a transfer, or charges the sender on top. */
export function hasFee({ sent, arrives, costs }: Arrival): boolean {
  return arrives < sent || costs > sent
}
