import type { View } from '../checks.ts'

/** A device that the soak can give faults. */
export interface Participant {
  name: string
  /** Sets the date wrong by this much, through restarts too. */
  shiftClock(errorMs: number): Promise<Trouble>
  /** Refuses every write. Once that has ended, what was refused has been saved. */
  fillStorage(): Promise<Trouble>
  /** Sends SIGKILL while a write is under way. It starts again on the same data. */
  killInWrite(writesFirst: number): Promise<Trouble>
  view(): Promise<View>
  close(): Promise<void>
}

export interface Chatter extends Participant {
  account: string
  /** `peer` is an address or a group's id. Tells whether the text was saved before any kill. */
  say(peer: string, text: string): Promise<boolean>
}

/** A fault that has begun. */
export interface Trouble {
  /** Whether it has affected a request, a message, a connection or a write so far. */
  tookEffect(): Promise<boolean> | boolean
  end(): Promise<unknown> | void
}

/** Something went wrong that no fault excuses, such as an uncaught error. It fails the soak. */
export type Complain = (problem: string) => void

/** Shifts the date of the realm that calls it. It refers to nothing outside itself, so that a page can run it. */
export function installClock(errorMs: number) {
  const clock = { errorMs, wrongReads: 0 }
  const now = Date.now.bind(Date)
  Date.now = () => {
    if (clock.errorMs !== 0) clock.wrongReads++
    return now() + clock.errorMs
  }
  globalThis.Date = new Proxy(Date, {
    construct: (date, args) => Reflect.construct(date, args.length ? args : [Date.now()]),
  })
  return clock
}
