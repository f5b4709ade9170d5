/** Each thing that a participant can show has a name, so that ballots, votes and texts are all checked alike. */
export const nameOf = {
  ballot: (voter: string, choice: number) => `ballot of ${voter} for ${choice}`,
  vote: (voter: string, support: number) => `vote of ${voter} for ${support}`,
  text: (text: string) => `text "${text}"`,
}

export interface Totals {
  poll?: number[]
  proposal?: number[]
}

/** What one participant shows. */
export interface View {
  name: string
  /** By `nameOf`, as often as each is shown. */
  items: string[]
  totals: Totals
}

/** What was sent. */
export interface Expected {
  /** By `nameOf`, the participants that must show it. */
  readers: Map<string, string[]>
  /** For a text whose writer was killed before it was saved: that writer. If the writer shows it, all readers must. */
  interrupted: Map<string, string>
  totals: Required<Totals>
}

/** One line for each ballot, vote, text or total. */
export type Verdict = Record<'lost' | 'duplicated' | 'wrong', string[]>

export const isClean = (verdict: Verdict) => Object.values(verdict).flat().length === 0

export function judge({ readers, interrupted, totals }: Expected, views: View[]): Verdict {
  const verdict: Verdict = { lost: [], duplicated: [], wrong: [] }
  const shown = new Map(views.map(({ name, items }) => [name, Map.groupBy(items, (item) => item)]))
  const times = (name: string, item: string) => shown.get(name)?.get(item)?.length ?? 0

  for (const [item, all] of readers) {
    const names = all.filter((name) => shown.has(name))
    const isOwed = !interrupted.has(item) || times(interrupted.get(item)!, item) > 0
    const lacking = names.filter((name) => isOwed && times(name, item) === 0)
    const repeating = names.filter((name) => times(name, item) > 1)
    if (lacking.length > 0) verdict.lost.push(`${item}: not shown by ${lacking.join(', ')}`)
    if (repeating.length > 0) verdict.duplicated.push(`${item}: repeated by ${repeating.join(', ')}`)
  }
  for (const { name, items, totals: own } of views) {
    for (const item of items) if (!readers.get(item)?.includes(name)) verdict.wrong.push(`${item}: shown by ${name}`)
    for (const [what, figures] of Object.entries(own)) {
      if (String(figures) === String(totals[what])) continue
      verdict.wrong.push(`the ${what} stands at ${totals[what]}, and ${name} shows ${figures}`)
    }
  }
  return verdict
}
