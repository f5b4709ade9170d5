export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms))
}

/** Spreads a delay by a quarter either way, so that many clients do not retry in step. */
export function jitter(ms: number): number {
  return ms * (0.75 + Math.random() / 2)
}

const pauseAfterErrorMs = 2000

export interface Loop {
  /** Runs the work within `ms`, or again right after a run that is under way. */
  soon(ms?: number): void
  stop(): void
}

/** Runs `work` over and over, never twice at once. It returns the pause before its next run. */
export function startLoop(work: () => Promise<number>): Loop {
  let timer: ReturnType<typeof setTimeout> | undefined
  let due = Infinity
  let running = false
  let stopped = false

  function soon(ms = 0): void {
    due = Math.min(due, performance.now() + ms)
    if (running || stopped) return
    clearTimeout(timer)
    timer = setTimeout(run, Math.max(0, due - performance.now()))
  }

  async function run(): Promise<void> {
    running = true
    due = Infinity
    const pause = await work().catch((error: unknown) => {
      console.error(error)
      return pauseAfterErrorMs
    })
    running = false
    soon(pause)
  }

  soon()
  return {
    soon,
    stop() {
      stopped = true
      clearTimeout(timer)
    },
  }
}
