import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { archiveName, readArchiveFile } from '../../../../src/polls/archive/file.ts'
import { proposalPath } from '../../../../src/proposals/protocol/link.ts'
import { nameOf, type View } from '../checks.ts'
import type { Venue } from '../venue.ts'
import { Child } from './child.ts'
import type { Complain, Participant } from './participant.ts'

/** `hustings keep`, as an operator runs it. It keeps the poll, and commits the proposal's ballots. */
export class Keeper extends Child implements Participant {
  readonly #venue: Venue
  readonly #file: string

  constructor(venue: Venue, folder: string, complain: Complain) {
    const { net, poll, proposal } = venue
    const cwd = join(folder, 'keeper')
    const flags = ['--config', 'config.json', '--out', 'archive', '--fee-budget', '100']
    const program = {
      name: 'keeper',
      cwd,
      entry: new URL('../../../../src/cli/main.ts', import.meta.url),
      args: ['keep', ...flags, poll.path, proposalPath(proposal)],
      env: { HUSTINGS_COMMIT_KEY: net.accounts[1].privateKey },
      ready: / started /,
    }
    super(program, complain)
    this.#venue = venue
    this.#file = join(cwd, 'archive', archiveName(poll))
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'config.json'), JSON.stringify(net.config))
  }

  /** What it has published: the poll's result file, and the totals on the chain. */
  async view(): Promise<View> {
    const file = existsSync(this.#file) ? await readArchiveFile(this.#venue.poll, readFileSync(this.#file)) : undefined
    return {
      name: this.name,
      items: file?.ballots.map(({ voter, choice }) => nameOf.ballot(voter, choice[0])) ?? [],
      totals: { poll: file?.totals.scores.map(Number), proposal: await this.#venue.committedTotals() },
    }
  }
}
