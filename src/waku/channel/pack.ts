import { maxPayloadBytes } from '../types.ts'

/** Groups items, in order. By default each group fits one message, with room for framing and encryption. */
export function packBySize<T>(items: T[], sizeOf: (item: T) => number, capacity = maxPayloadBytes - 2000): T[][] {
  const packs: T[][] = []
  let room = 0
  for (const item of items) {
    const size = sizeOf(item) + 4
    if (size > room) {
      packs.push([])
      room = capacity
    }
    packs.at(-1)!.push(item)
    room -= size
  }
  return packs
}
