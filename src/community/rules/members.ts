export interface Member {
  account: string
  votes: number
}

/** Takes the voters of each poll and proposal. The most active come first. */
export function rankMembers(voterLists: string[][]): Member[] {
  const all = voterLists.flatMap((voters) => [...new Set(voters)])
  return [...Map.groupBy(all, (account) => account)]
    .map(([account, { length }]) => ({ account, votes: length }))
    .sort((a, b) => b.votes - a.votes || (a.account < b.account ? -1 : 1))
}
