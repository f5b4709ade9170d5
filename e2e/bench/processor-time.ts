import { readdirSync, readFileSync } from 'node:fs'

/** Where the processor's time goes, among this process and all that it has started. It needs Linux's /proc. */

/** `Network` is the nodes and the chain, and this process, which serves the page and stands in front of the RPCs. */
type User = 'Page' | 'Workers' | 'Chromium' | 'Network'

export type ProcessorMs = Partial<Record<User, number>>

/** A process or a thread may end at any moment. */
function orNothing<T>(read: () => T[]): T[] {
  try {
    return read()
  } catch {
    return []
  }
}

/** The time that each thread has run, by its id. */
function readThreads(pid: string): [id: string, { user: User; ms: number }][] {
  return orNothing(() => {
    const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8')
    return readdirSync(`/proc/${pid}/task`).flatMap((id) =>
      orNothing(() => {
        const read = (file: string): string => readFileSync(`/proc/${pid}/task/${id}/${file}`, 'utf8')
        let user: User = /--type=|--remote-debugging-pipe/.test(command) ? 'Chromium' : 'Network'
        if (command.includes('--type=renderer') && id === pid) user = 'Page'
        if (read('comm').startsWith('DedicatedWorker')) user = 'Workers'
        const children = read('children').split(' ').filter(Boolean)
        return [[id, { user, ms: parseInt(read('schedstat')) / 1e6 }], ...children.flatMap(readThreads)]
      }),
    )
  })
}

/** Gives a function that says what has been used since. It misses threads that have ended, and is empty with no /proc. */
export function startProcessorClock(): () => ProcessorMs {
  const before = new Map(readThreads(String(process.pid)))
  return () => {
    const used: ProcessorMs = {}
    for (const [id, { user, ms }] of readThreads(String(process.pid))) {
      used[user] = (used[user] ?? 0) + ms - (before.get(id)?.ms ?? 0)
    }
    return used
  }
}
