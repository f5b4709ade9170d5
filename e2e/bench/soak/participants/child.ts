import { fork, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { until } from '../../../../src/waku/testing/client.ts'
import type { Complain, Trouble } from './participant.ts'

interface Program {
  name: string
  entry: URL
  args?: string[]
  cwd: string
  env?: Record<string, string>
  /** What it prints once it runs. */
  ready: RegExp
}

const machine = new URL('machine.ts', import.meta.url).href

/** A program in a process of its own, with `machine.ts` loaded. It can be ended, and started again on the same data. */
export class Child {
  readonly name: string
  isUp = false
  /** What all its runs have printed. */
  output = ''
  readonly #program: Program
  readonly #complain: Complain
  readonly #waiting = new Map<number, (reply?: { answer?; error?: string }) => void>()
  #process?: ChildProcess
  #calls = 0
  #clockErrorMs = 0
  #isClosed = false

  constructor(program: Program, complain: Complain) {
    this.name = program.name
    this.#program = program
    this.#complain = complain
  }

  async start() {
    if (this.#isClosed) return
    const { entry, args = [], cwd, env, ready } = this.#program
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HUSTINGS_'))
    const child = fork(entry, args, {
      cwd,
      env: {
        ...Object.fromEntries(inherited),
        ...env,
        SOAK_CLOCK_ERROR: String(this.#clockErrorMs),
        NODE_COMPILE_CACHE: join(cwd, '..', 'compiled'),
      },
      execArgv: ['--disable-warning=ExperimentalWarning', '--import', machine],
      serialization: 'advanced',
      silent: true,
    })
    this.#process = child
    const from = this.output.length
    for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (chunk) => (this.output += chunk))
    child.on('message', (reply: { id: number }) => this.#waiting.get(reply.id)?.(reply))
    child.once('close', () => {
      this.isUp = false
      for (const settle of this.#waiting.values()) settle()
      if (!child.killed) this.#complain(`${this.name} ended by itself:\n${this.output.slice(-2000)}`)
    })
    await until(() => this.#isClosed || ready.test(this.output.slice(from)), `${this.name} to start`)
    this.isUp = !this.#isClosed
    // Node saves it only at a clean exit, and each restart would cost the others seconds of processor time.
    if (this.isUp && from === 0) await this.call('saveCompiledCode')
  }

  /** Waits until it runs. Gives nothing if it ends before it has answered. */
  async tryCall<T>(name: string, ...args: unknown[]): Promise<{ answer: T } | undefined> {
    while (!this.isUp) {
      await until(() => this.isUp || this.#isClosed, `${this.name} to run`, Infinity)
      if (this.#isClosed) throw new Error('The soak has ended.')
    }
    const id = this.#calls++
    const reply = await new Promise<{ answer?; error?: string } | undefined>((settle) => {
      this.#waiting.set(id, settle)
      // Sending fails only if it has ended, which `close` then reports.
      this.#process!.send({ id, name, args }, () => {})
    })
    this.#waiting.delete(id)
    if (reply?.error) throw new Error(`${name} failed in ${this.name}: ${reply.error}`)
    return reply && { answer: reply.answer }
  }

  /** For a call that does no harm if it is made twice. */
  async call<T>(name: string, ...args: unknown[]): Promise<T> {
    for (;;) {
      const reply = await this.tryCall<T>(name, ...args)
      if (reply) return reply.answer
    }
  }

  async shiftClock(errorMs: number): Promise<Trouble> {
    const set = (errorMs: number) => this.call('setClock', (this.#clockErrorMs = errorMs))
    await set(errorMs)
    return { tookEffect: async () => (await this.call<number>('wrongReads')) > 0, end: () => set(0) }
  }

  async fillStorage(): Promise<Trouble> {
    await this.call('setFull', true)
    return { tookEffect: async () => (await this.call<number>('refusals')) > 0, end: () => this.call('setFull', false) }
  }

  async killInWrite(writesFirst: number): Promise<Trouble> {
    await this.call('haltInWrite', writesFirst)
    return this.interrupt('SIGKILL')
  }

  async interrupt(signal: NodeJS.Signals): Promise<Trouble> {
    await this.#end(signal)
    return { tookEffect: () => true, end: () => this.start() }
  }

  close() {
    this.#isClosed = true
    return this.#end('SIGKILL')
  }

  async #end(signal: NodeJS.Signals) {
    this.isUp = false
    if (this.#process?.kill(signal)) await once(this.#process, 'close')
  }
}
