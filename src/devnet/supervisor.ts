export interface Running {
  stop(): Promise<void>
}

export interface Service {
  name: string
  address: string
  needs: string[]
  /** Resolves when the service is ready. */
  start(onCrash: (reason: string) => void): Promise<Running>
}

/** Starts services after those they need, and stops them before. */
export class Supervisor {
  /** A service comes after all that it needs. */
  readonly services: Service[]
  readonly #started = new Map<string, Promise<Running>>()
  readonly #report: (news: string) => void

  constructor(services: Service[], report: (news: string) => void) {
    this.services = services
    this.#report = report
  }

  isOn(name: string): boolean {
    return this.#started.has(name)
  }

  /** Settles only when every start has, so that nothing is still coming up when a failure is handled. */
  async start(names: string[]): Promise<void> {
    const services = names.map((name) => this.#find(name))
    const outcomes = await Promise.allSettled(services.map((service) => this.#startOnce(service)))
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
  }

  /** What needs the service stays on, and meets an outage. */
  async stop(name: string): Promise<void> {
    const started = this.#started.get(this.#find(name).name)
    this.#started.delete(name)
    const running = await started?.catch(() => undefined)
    await running?.stop()
  }

  async stopAll(): Promise<void> {
    for (const { name } of this.services.toReversed()) await this.stop(name)
  }

  #startOnce(service: Service): Promise<Running> {
    const { name, needs } = service
    const onCrash = (reason: string): void => {
      this.#started.delete(name)
      this.#report(`${name} stopped by itself. ${reason}\nStart it again with: service ${name} on`)
    }
    const launch = async (): Promise<Running> => {
      await this.start(needs)
      return service.start(onCrash).catch((cause: Error) => {
        throw new Error(`${name} did not start. ${cause.message}`, { cause })
      })
    }
    const started =
      this.#started.get(name) ??
      launch().catch((error: unknown) => {
        this.#started.delete(name)
        throw error
      })
    this.#started.set(name, started)
    return started
  }

  #find(name: string): Service {
    const service = this.services.find((candidate) => candidate.name === name)
    if (service) return service
    throw new Error(`There is no service "${name}". Choose from: ${this.services.map((one) => one.name).join(', ')}.`)
  }
}
