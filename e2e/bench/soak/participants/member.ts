import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { serialize } from 'node:v8'
import { seededWallet } from '../../../../src/polls/testing/signed.ts'
import type { View } from '../checks.ts'
import type { Venue } from '../venue.ts'
import { Child } from './child.ts'
import type { Chatter, Complain, Trouble } from './participant.ts'

/** Someone who votes and chats from a Node process. `member-main.ts` has the calls that it answers. */
export class Member extends Child implements Chatter {
  readonly account: string

  constructor(name: string, { net, poll, proposal }: Venue, folder: string, complain: Complain) {
    const cwd = join(folder, name)
    super({ name, cwd, entry: new URL('member-main.ts', import.meta.url), ready: /started/ }, complain)
    const { address, privateKey } = seededWallet(name)
    this.account = address.toLowerCase()
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'settings'), serialize({ config: net.config, poll, proposal, privateKey }))
  }

  async say(peer: string, text: string) {
    return (await this.tryCall('say', peer, text)) !== undefined
  }

  override async fillStorage(): Promise<Trouble> {
    const trouble = await super.fillStorage()
    return { ...trouble, end: () => Promise.resolve(trouble.end()).then(() => this.call('flush')) }
  }

  async view(): Promise<View> {
    return { name: this.name, ...(await this.call<Omit<View, 'name'>>('view')) }
  }
}
