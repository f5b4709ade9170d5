import type { RecordKind } from '../storage/record-kind.ts'

export const records: RecordKind[] = [
  // A list that is being paid. It is checked when it is read.
  { keys: 'distribution/', backedUp: true },
  // An approval that was given here. Its key says all.
  { keys: 'spender/', backedUp: true },
]
