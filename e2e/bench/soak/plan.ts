/** The size of a soak. Its seed fixes what is sent and which faults are dealt, but not how they interleave. */
export interface Plan {
  seed: string
  /** Clients in Node, beside the browser and the keeper. */
  members: number
  /** How long the nodes keep a message. It also sets the pace of publishing again, of resending and of new keys. */
  retentionSeconds: number
  /** The workload and the starts of the faults are spread over this time. */
  seconds: number
  /** After this time a fault starts only if its kind has not occurred yet. */
  lastFaultSeconds: number
  /** Every kind of fault is dealt once. Beyond that, kinds are drawn by their weight. */
  faults: number
  /** Bounds in seconds. Each eighth fault is a long one. */
  lengths: { usual: [number, number]; long: [number, number] }
  /** Each fault adds one more. Those beyond `pollVoters` are changes of vote. */
  ballots: number
  /** A client paces its pushes as one voter's browser should, and each member stands for hundreds of voters. */
  ballotsPerMessage: number
  pollVoters: number
  proposalVoters: number
  /** How many texts go to each sort of conversation. The page draws 80 at a time, so the browser's have fewer. */
  texts: { direct: number; group: number; browserDirect: number; browserGroup: number }
  browserVotes: number
  /** Whatever has not arrived this long after the last fault is lost. */
  giveUpSeconds: number
}

export const fullPlan: Plan = {
  seed: 'soak 1',
  members: 3,
  retentionSeconds: 60,
  seconds: 235,
  lastFaultSeconds: 420,
  faults: 205,
  lengths: { usual: [0.5, 4], long: [8, 30] },
  ballots: 2000,
  ballotsPerMessage: 10,
  pollVoters: 1500,
  proposalVoters: 100,
  texts: { direct: 260, group: 150, browserDirect: 40, browserGroup: 50 },
  browserVotes: 8,
  giveUpSeconds: 300,
}

export const shortPlan: Plan = {
  seed: 'short 1',
  members: 2,
  retentionSeconds: 30,
  seconds: 18,
  lastFaultSeconds: 18,
  faults: 0,
  lengths: { usual: [0.5, 2], long: [5, 9] },
  ballots: 60,
  ballotsPerMessage: 1,
  pollVoters: 80,
  proposalVoters: 8,
  texts: { direct: 12, group: 8, browserDirect: 3, browserGroup: 4 },
  browserVotes: 1,
  giveUpSeconds: 300,
}
