import * as fc from 'fast-check'

function pathsIn(value: unknown): string[][] {
  const children = value && typeof value === 'object' ? Object.entries(value) : []
  return children.flatMap(([key, child]) => [[key], ...pathsIn(child).map((path) => [key, ...path])])
}

/** Values of the same type, which get past a check of shapes. */
function near(value: unknown): unknown[] {
  if (typeof value === 'number') return [0, -1, value + 1, value / 3, 255, 2 ** 32 - 1, 8.64e15, 2 ** 53 - 1]
  if (Array.isArray(value)) return [[], value.slice(1), [...value, ...value], value.toReversed()]
  if (typeof value !== 'string') return [!value, {}]
  const digits = [value.replace(/[\da-f]/g, '0'), value.replace(/[1-9a-f]/g, 'f'), '9'.repeat(77)]
  return ['', '0', '0x', '\ud800', `-${value}`, `${value}00`, value.slice(0, -2), ...digits]
}

/** The JSON of `document` with one value, at any depth, removed or replaced. `path` has the keys that lead to it. */
export function altered(document: unknown): fc.Arbitrary<{ path: string[]; json: string }> {
  const at = (root, path: string[]) => path.reduce((parent, key) => parent[key], root)
  return fc.noBias(fc.constantFrom(...pathsIn(document))).chain((path) => {
    const similar = { arbitrary: fc.noBias(fc.constantFrom(undefined, ...near(at(document, path)))), weight: 4 }
    return fc.oneof(similar, { arbitrary: fc.jsonValue({ maxDepth: 2 }), weight: 1 }).map((value) => {
      const copy = structuredClone(document)
      at(copy, path.slice(0, -1))[path.at(-1)!] = value
      return { path, json: JSON.stringify(copy) }
    })
  })
}
