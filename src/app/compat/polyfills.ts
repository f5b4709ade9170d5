/**
 * What our code and its libraries use that Safari 16.4 lacks. The build's check reads this table, so a method that is
 * added here is allowed everywhere. These serve correct callers, and leave out the standard's checks on arguments.
 */

type Items = IteratorObject<unknown>
type Callback<Result = unknown> = (item: unknown, index: number) => Result

function groupBy(items: Iterable<unknown>, keyOf: Callback): Map<unknown, unknown[]> {
  const groups = new Map<unknown, unknown[]>()
  let index = 0
  for (const item of items) {
    const key = keyOf(item, index++)
    if (groups.has(key)) groups.get(key)!.push(item)
    else groups.set(key, [item])
  }
  return groups
}

function parseUrl(url: string, base?: string): URL | null {
  try {
    return base === undefined ? new URL(url) : new URL(url, base)
  } catch {
    return null
  }
}

const setMethods: ThisType<Set<unknown>> & Record<string, (other: Set<unknown>) => unknown> = {
  union(other) {
    return new Set([...this, ...other.keys()])
  },
  intersection(other) {
    const [smaller, larger] = this.size <= other.size ? [this, other] : [other, this]
    return new Set([...smaller.keys()].filter((item) => larger.has(item)))
  },
  difference(other) {
    return new Set([...this].filter((item) => !other.has(item)))
  },
  symmetricDifference(other) {
    return new Set([...this, ...other.keys()].filter((item) => this.has(item) !== other.has(item)))
  },
  isSubsetOf(other) {
    return [...this].every((item) => other.has(item))
  },
  isSupersetOf(other) {
    return [...other.keys()].every((item) => this.has(item))
  },
  isDisjointFrom(other) {
    return [...this].every((item) => !other.has(item))
  },
}

function* flatMap(items: Items, expand: Callback<Iterable<unknown>>): Generator<unknown> {
  let index = 0
  for (const item of items) yield* expand(item, index++)
}

/** The first item that passes the test, in a box, since the item itself may be `undefined`. */
function findFirst(items: Items, test: Callback): { item: unknown } | undefined {
  let index = 0
  for (const item of items) if (test(item, index++)) return { item }
  return undefined
}

const iteratorMethods: ThisType<Items> & object = {
  map(change: Callback) {
    return flatMap(this, (item, index) => [change(item, index)])
  },
  filter(test: Callback) {
    return flatMap(this, (item, index) => (test(item, index) ? [item] : []))
  },
  flatMap(expand: Callback<Iterable<unknown>>) {
    return flatMap(this, expand)
  },
  drop(count: number) {
    return flatMap(this, (item, index) => (index < count ? [] : [item]))
  },
  *take(count: number) {
    if (count < 1) return
    for (const item of this) {
      yield item
      if (--count < 1) return
    }
  },
  find(test: Callback) {
    return findFirst(this, test)?.item
  },
  some(test: Callback) {
    return findFirst(this, test) !== undefined
  },
  every(test: Callback) {
    return findFirst(this, (item, index) => !test(item, index)) === undefined
  },
  forEach(visit: Callback) {
    let index = 0
    for (const item of this) visit(item, index++)
  },
  reduce(...args: Parameters<unknown[]['reduce']>) {
    return [...this].reduce(...args)
  },
  toArray() {
    return [...this]
  },
}

/** Each entry names a built-in as MDN does, and gives the object that its methods go on. */
export function listPolyfills(): [name: string, target: object, methods: object][] {
  const iteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].keys()))
  return [
    ['Iterator', iteratorPrototype, iteratorMethods],
    ['Set', Set.prototype, setMethods],
    ['Map', Map, { groupBy }],
    [
      'Object',
      Object,
      {
        groupBy(items: Iterable<unknown>, keyOf: Callback) {
          const groups = groupBy(items, (item, index) => String(keyOf(item, index)))
          return Object.setPrototypeOf(Object.fromEntries(groups), null)
        },
      },
    ],
    ['URL', URL, { parse: parseUrl, canParse: (url: string, base?: string) => parseUrl(url, base) !== null }],
    [
      'Promise',
      Promise,
      {
        withResolvers() {
          const resolvers = {}
          const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }))
          return Object.assign(resolvers, { promise })
        },
      },
    ],
    [
      'AbortSignal',
      AbortSignal,
      {
        any(signals: AbortSignal[]) {
          const controller = new AbortController()
          for (const signal of signals) {
            if (signal.aborted) controller.abort(signal.reason)
            signal.addEventListener('abort', () => controller.abort(signal.reason), { signal: controller.signal })
          }
          return controller.signal
        },
      },
    ],
  ]
}

/** Adds only what is missing, so a current browser keeps its own methods. */
export function installPolyfills(): void {
  for (const [, target, methods] of listPolyfills()) {
    for (const [name, value] of Object.entries(methods)) {
      if (!(name in target)) Object.defineProperty(target, name, { value, writable: true, configurable: true })
    }
  }
}
