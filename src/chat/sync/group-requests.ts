import type { NoteBody } from '../protocol/note.ts'
import { deliveryOf } from '../rules/group-delivery.ts'
import { resendPause } from '../rules/resend.ts'
import type { Context } from './context.ts'

/** Something to ask of an account: batches of a stream, roster changes, or with neither, whatever it holds for us. */
export interface Request {
  name: string
  account: string
  fields: Partial<Pick<NoteBody, 'stream' | 'numbers' | 'refs'>>
}

/** What seems to be missing is often on its way. */
export const patienceMs = (retention: number): number => Math.min(15_000, retention / 8)

/** Many members speak of the same missing changes, and each would answer with the whole history. */
const historyRequestsAtOnce = 2

/** Decides when to ask the members of a group for what this browser lacks. */
export class GroupRequests {
  readonly #context: Context
  /** By group and request: how often it has been made, and when it was last made or first needed. */
  readonly #past = new Map<string, Map<string, { rounds: number; time: number }>>()

  constructor(context: Context) {
    this.#context = context
  }

  due(group: string): Request[] {
    const { clock, retention } = this.#context.client
    const requests = this.#needed(group)
    const before = this.#past.get(group)
    const past = new Map(requests.map(({ name }) => [name, before?.get(name) ?? { rounds: 0, time: clock.now() }]))
    this.#past.set(group, past)
    const due = requests.filter(({ name, fields }) => {
      const { rounds, time } = past.get(name)!
      if (rounds === 0) return clock.now() - time >= patienceMs(retention)
      const namesSomething = !!(fields.stream ?? fields.refs)
      return namesSomething && clock.now() - time >= resendPause(rounds, retention)
    })
    const unanswered = requests.filter(({ name, fields }) => {
      const { rounds, time } = past.get(name)!
      return fields.refs && rounds > 0 && clock.now() - time < patienceMs(retention)
    })
    let room = historyRequestsAtOnce - unanswered.length
    return due.filter(({ fields }) => !fields.refs || room-- > 0)
  }

  noteMade(group: string, { name }: Request): void {
    const past = this.#past.get(group)?.get(name)
    if (past) Object.assign(past, { rounds: past.rounds + 1, time: this.#context.client.clock.now() })
  }

  #needed(group: string): Request[] {
    const { chatState, client } = this.#context
    const { roster, gaps, missingChanges } = deliveryOf(chatState, group)
    if (chatState.membership(group)?.status !== 'member') return []
    const requests: Request[] = [
      // A request's name changes with its first number, so that progress is not punished by a longer pause.
      ...gaps.map(({ author, stream, numbers }) => ({
        name: `${author}/${stream}/${numbers[0]}`,
        account: author,
        fields: { stream, numbers },
      })),
      ...[...missingChanges].map(([account, refs]) => ({ name: `${account}/${refs[0]}`, account, fields: { refs } })),
    ]
    // Without this, what members tried to send during a long absence would come only at their next repeat.
    const returnedAt = (chatState.lastAbsence?.to ?? -Infinity) + client.retention
    if (client.clock.now() - returnedAt < Math.min(600_000, client.retention)) {
      for (const account of roster.people.keys()) requests.push({ name: `${account}/back`, account, fields: {} })
    }
    return requests.filter(({ account }) => {
      const person = roster.people.get(account)
      return person?.joinedAt !== undefined && person.status !== 'removed'
    })
  }
}
