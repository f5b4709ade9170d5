import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { listPolyfills } from './polyfills.ts'

const ours = Object.fromEntries(listPolyfills().map(([name, , methods]) => [name, methods]))
const numbers = fc.array(fc.nat(6), { maxLength: 8 })
const seeded = { seed: 16, numRuns: 60 }

test.each(Object.keys(ours.Set))('Set’s %s agrees with the built-in, in order too', async (name) => {
  const listed = (result) => (result instanceof Set ? [...result] : result)
  const property = fc.property(numbers, numbers, (first, second) => {
    const [a, b] = [new Set(first), new Set(second)]
    expect(listed(ours.Set[name].call(a, b))).toEqual(listed(a[name](b)))
  })
  await fc.assert(property, seeded)
})

test.each(Object.keys(ours.Iterator))('Iterator’s %s agrees with the built-in, and reads no further', async (name) => {
  const property = fc.property(numbers, fc.nat(6), (items, count) => {
    const args = {
      take: [count],
      drop: [count],
      flatMap: [(item, index) => [item, index]],
      reduce: [(sum, item, index) => sum + item * index, count],
    }[name] ?? [(item, index) => (item + index) % 3]
    const run = (method) => {
      const source = items.values()
      const result = method.apply(source, args)
      return { result: result?.next ? [...result] : result, unread: [...source] }
    }
    expect(run(ours.Iterator[name])).toEqual(run(Iterator.prototype[name]))
  })
  await fc.assert(property, seeded)
})

test('groupBy agrees with the built-in, for awkward keys too', async () => {
  const keyOf = (item, index) => ['__proto__', 'constructor', 1, '1'][(item + index) % 4]
  const property = fc.property(numbers, (items) => {
    expect([...ours.Map.groupBy(items, keyOf)]).toEqual([...Map.groupBy(items, keyOf)])
    expect(Object.entries(ours.Object.groupBy(items, keyOf))).toEqual(Object.entries(Object.groupBy(items, keyOf)))
  })
  await fc.assert(property, seeded)
})

test.each([['https://a.invalid/b'], ['b'], ['b', 'https://a.invalid'], ['']])('URL.parse agrees on "%s"', (...args) => {
  expect(ours.URL.parse(...args)?.href).toBe(URL.parse(...args)?.href)
  expect(ours.URL.canParse(...args)).toBe(URL.canParse(...args))
})

test('withResolvers settles both ways, and AbortSignal.any takes the first reason', async () => {
  const [kept, broken] = [ours.Promise.withResolvers(), ours.Promise.withResolvers()]
  kept.resolve(1)
  broken.reject(new Error('no'))
  await expect(broken.promise).rejects.toThrow('no')
  expect(await kept.promise).toBe(1)

  const later = new AbortController()
  const signal = ours.AbortSignal.any([new AbortController().signal, later.signal])
  expect(signal.aborted).toBe(false)
  later.abort('later')
  expect([signal.reason, ours.AbortSignal.any([AbortSignal.abort('early'), signal]).reason]).toEqual(['later', 'early'])
})
