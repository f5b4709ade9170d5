import { fork } from 'node:child_process'

// The supervisor sends the settings, then orders. The child answers each in turn.
type Reply = { error?: string; answer?: unknown }

export interface Child<Order, Answer = void> {
  send(order: Order): Promise<Answer>
  stop(): Promise<void>
}

/** Starts `entry`, which calls `runAsChild`, and waits until it is ready. `onCrash` hears of an exit nobody asked for. */
export async function startChild<Order, Answer = void>(
  entry: string,
  settings: object,
  onCrash: (reason: string) => void,
): Promise<Child<Order, Answer>> {
  const child = fork(entry, {
    execArgv: ['--disable-warning=ExperimentalWarning'],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  })
  const waiting: ((reply: Reply) => void)[] = []
  let running = false
  let complaints = ''
  child.stderr?.on('data', (chunk) => (complaints = (complaints + chunk).slice(-2000)))
  child.on('message', (reply: Reply) => waiting.shift()?.(reply))
  child.on('error', (error) => (complaints += error.message))
  // If the child was killed, a process of its own may still hold this pipe open.
  child.once('exit', () => setTimeout(() => child.stderr?.destroy(), 1000).unref())
  const closed = new Promise<void>((resolve) => {
    child.once('close', (code, signal) => {
      const error = complaints.trim() || `Its process ended with ${signal ?? `code ${code}`}.`
      for (const settle of waiting.splice(0)) settle({ error })
      if (running) onCrash(error)
      resolve()
    })
  })

  const send = (message: unknown): Promise<Answer> =>
    new Promise((resolve, reject) => {
      if (!child.connected) return reject(new Error('Its process has ended.'))
      waiting.push(({ error, answer }) => (error === undefined ? resolve(answer as Answer) : reject(new Error(error))))
      child.send(message as object)
    })
  const stop = (): Promise<void> => {
    running = false
    if (child.connected) child.send('stop')
    return closed
  }

  try {
    await send(settings)
  } catch (error) {
    await stop()
    throw error
  }
  running = true
  return { send, stop }
}

/** The child's half. The channel closes however the supervisor ends, SIGKILL included, and then `stop` runs. */
export function runAsChild<Settings, Order>(service: {
  start(settings: Settings): Promise<(order: Order) => Promise<unknown>>
  stop(): void
}): void {
  let obey: ((order: Order) => Promise<unknown>) | undefined
  let turn = Promise.resolve()
  const reply = (answer: Reply): void => void process.send?.(answer, () => undefined)
  process.on('message', (message) => {
    if (message === 'stop') return service.stop()
    turn = turn
      .then(async () => {
        if (obey) return obey(message as Order)
        obey = await service.start(message as Settings)
        return undefined
      })
      .then(
        (answer) => reply({ answer }),
        (error: Error) => reply({ error: error.message }),
      )
  })
  process.on('disconnect', service.stop)
  // A terminal sends these to the whole process group. The supervisor gets them too, and stops its children in order.
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined)
  process.on('SIGTERM', service.stop)
  if (!process.connected) service.stop()
}
