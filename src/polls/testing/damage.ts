import * as fc from 'fast-check'

/** `bytes` with a few of them overwritten, removed or inserted, or with its end cut off. */
export function damaged(bytes: Uint8Array): fc.Arbitrary<Uint8Array> {
  const edit = fc.tuple(fc.nat(bytes.length), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
  return fc
    .tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.option(fc.nat(bytes.length), { freq: 2 }))
    .map(([edits, cut]) => {
      const result = [...bytes]
      for (const [at, remove, insert] of edits) result.splice(at, remove, ...insert)
      return Uint8Array.from(result.slice(0, cut ?? undefined))
    })
}
