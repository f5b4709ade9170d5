import { createHash } from 'node:crypto'

export type Dice = ReturnType<typeof dice>

/** Random choices that are the same in every run. */
export function dice(seed: string) {
  let count = 0
  const below = (bound: number) => createHash('sha256').update(`${seed} ${count++}`).digest().readUInt32BE() % bound
  return {
    below,
    pick: <T>(items: T[]) => items[below(items.length)],
    shuffled: <T>(items: T[]) =>
      items
        .map((item) => ({ item, place: below(2 ** 32) }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
  }
}

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)
