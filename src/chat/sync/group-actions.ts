import { sleep } from '../../async/loop.ts'
import { changeProblem, maxGroupSize, signChange, type Action, type ChangeBody } from '../protocol/change.ts'
import { maxRefs } from '../protocol/note.ts'
import { changeId } from '../protocol/wire.ts'
import { nextClock } from '../rules/conversation.ts'
import { changeEvent } from '../rules/events.ts'
import { isActive, isAllowed, membersOf, sizeOf, type Roster } from '../rules/roster.ts'
import type { Context } from './context.ts'

type Terms = Partial<Pick<ChangeBody, 'name' | 'subjects' | 'lifetime'>>

const clockWaitMs = 10_000

/** What the user can do to a group's roster. Each action is signed with the chat key, so the wallet asks nothing. */
export class GroupActions {
  readonly #context: Context

  constructor(context: Context) {
    this.#context = context
  }

  /** Gives the group's id. */
  create(name: string, invited: string[]): Promise<string> {
    const subjects = [...new Set(invited)].filter((account) => account !== this.#context.chatState.account)
    return this.#change(undefined, 'create', { name, subjects })
  }

  async invite(group: string, accounts: string[]): Promise<void> {
    const roster = this.#roster(group)
    const subjects = [...new Set(accounts)].filter((account) => !isActive(roster.people.get(account)))
    if (accounts.length > 0 && subjects.length === 0) throw new Error('They are in this group already.')
    if (sizeOf(roster) + subjects.length > maxGroupSize) throw new Error(`A group can have ${maxGroupSize} people.`)
    await this.#change(group, 'invite', { subjects })
  }

  join(group: string): Promise<string> {
    return this.#change(group, 'join')
  }

  /** Also declines an invitation. The last admin first makes the member who was invited earliest an admin. */
  async leave(group: string): Promise<void> {
    const { account } = this.#context.chatState
    const roster = this.#roster(group)
    const isAdmin = (member: string): boolean => roster.people.get(member)?.rank !== undefined
    const others = membersOf(roster).filter((member) => member !== account)
    if (isAdmin(account) && others[0] && !others.some(isAdmin)) await this.actOn(group, 'promote', others[0])
    await this.#change(group, 'leave')
  }

  actOn(group: string, action: 'remove' | 'promote' | 'demote', account: string): Promise<string> {
    return this.#change(group, action, { subjects: [account] })
  }

  rename(group: string, name: string): Promise<string> {
    return this.#change(group, 'rename', { name })
  }

  setLifetime(group: string, lifetime: number | undefined): Promise<string> {
    return this.#change(group, 'timer', { lifetime })
  }

  #roster(group: string): Roster {
    const roster = this.#context.chatState.roster(group)
    if (!roster) throw new Error('This browser does not know that group.')
    return roster
  }

  /** A change cannot be dated again later, as a message can, and others refuse one that is ahead of their clocks. */
  async #waitForClock(): Promise<void> {
    const giveUpAt = performance.now() + clockWaitMs
    while (!this.#context.client.clock.verified) {
      if (performance.now() > giveUpAt)
        throw new Error('A group can be changed only while you are connected. Try again then.')
      await sleep(100)
    }
  }

  async #change(
    group: string | undefined,
    action: Action,
    { name = '', subjects = [], lifetime }: Terms = {},
  ): Promise<string> {
    const { app, chatState, client, persistence } = this.#context
    await this.#waitForClock()
    const signing = chatState.signingKey()
    if (!signing) throw new Error('Turn chat on in this browser first.')
    const roster = group ? this.#roster(group) : undefined
    const body: ChangeBody = {
      group,
      author: chatState.account,
      clock: nextClock(group ? chatState.conversation(group).notes : [], client.clock.now()),
      action,
      name: name.trim().toWellFormed(),
      subjects,
      parents: roster?.heads.slice(0, maxRefs) ?? [],
      lifetime,
    }
    const problem = changeProblem(body)
    if (problem) throw new Error(problem)
    if (roster && !isAllowed(roster, body)) throw new Error('You do not have the right to do that in this group.')
    const id = changeId(body)
    const binding = chatState.keyring.find(chatState.account, signing.key).binding!
    await persistence.write([changeEvent({ ...body, id, binding, signature: signChange(app, id, signing.secret) })])
    return id
  }
}
