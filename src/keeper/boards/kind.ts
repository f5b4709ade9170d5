import { startLoop } from '../../async/loop.ts'
import { listOfficialGovernors } from '../../chain/factory/official-governor.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import {
  boardId,
  channelBoard,
  directoryBoard,
  pollBoard,
  proposalBoard,
  spaceBoard,
  spaceKey,
  type Board,
} from '../../community/protocol/board.ts'
import { readProfile } from '../../community/registry/reads.ts'
import { channelsOf, type Profile } from '../../community/rules/profile.ts'
import type { PollLink } from '../../polls/protocol/link.ts'
import { readOrigin } from '../../proposals/governor/governor.ts'
import { listProposals } from '../../proposals/governor/reads.ts'
import type { Keeper, Kind, Running } from '../kind.ts'
import { followedPrefix } from '../polls/kind.ts'
import { proposalKind } from '../proposals/kind.ts'
import type { Place } from '../settings.ts'
import { keepBoard, type KeptBoard } from './kept-board.ts'

/** Each thread costs a topic. Older ones stay in the archive as they were. */
const newestPolls = 100
const newestProposals = 20

async function tokenOf({ chainId, address }: Place): Promise<TokenRef> {
  return { chainId, address: (await readOrigin(chainId, address)).tokenAddress }
}

async function proposalBoards(governor: Place): Promise<Board[]> {
  const space = await tokenOf(governor)
  const { refs } = await listProposals({ chainId: governor.chainId, governor: governor.address }, newestProposals)
  return refs.map((ref) => proposalBoard(space, ref))
}

/** One search for each thing that the keeper was given, so that one that fails costs the others nothing. */
function searches(
  { settings, disk }: Keeper,
  profileOf: (space: TokenRef) => Promise<Profile>,
): (() => Promise<Board[]>)[] {
  const linked = settings.links.flatMap(
    (link) => proposalKind.readLink(link.slice(link.indexOf('#') + 1), settings) ?? [],
  )
  const directories = settings.config.chains.flatMap(({ id, directory }) =>
    directory ? [{ chainId: id, address: directory }] : [],
  )
  return [
    async () => {
      const links = (await disk.list<PollLink>(followedPrefix)).map(([, link]) => link)
      return links
        .sort((a, b) => b.poll.timestamp - a.poll.timestamp)
        .slice(0, newestPolls)
        .map(pollBoard)
    },
    ...settings.spaces.flatMap((space) => [
      async () => [spaceBoard(space), ...channelsOf(await profileOf(space)).map((name) => channelBoard(space, name))],
      async () => {
        const governors = await listOfficialGovernors(space.chainId, space.address)
        return (await Promise.all(governors.map((address) => proposalBoards({ ...space, address })))).flat()
      },
    ]),
    ...settings.governors.map((governor) => () => proposalBoards(governor)),
    ...linked.map((ref) => async () => [proposalBoard(await tokenOf({ ...ref, address: ref.governor }), ref)]),
    ...directories.map((governor) => async () => [directoryBoard(await tokenOf(governor), governor.address)]),
  ]
}

async function start(keeper: Keeper): Promise<Running> {
  const kept = new Map<string, KeptBoard>()
  const profiles = new Map<string, Profile>()
  /** What each search last found. */
  const found: Board[][] = []
  let stopped = false

  async function review(): Promise<void> {
    const problems: string[] = []
    const note = (error: Error): void => void problems.push(error.message)
    const reads = new Map<string, Promise<Profile>>()
    function profileOf(space: TokenRef): Promise<Profile> {
      if (!reads.has(spaceKey(space))) reads.set(spaceKey(space), readProfile(space))
      return reads.get(spaceKey(space))!
    }

    for (const [index, search] of searches(keeper, profileOf).entries()) {
      await search().then((boards) => (found[index] = boards), note)
    }
    // A thread is not whole without its space's moderation.
    const boards = found
      .flat()
      .flatMap((board) => (board.space && board.kind === 'thread' ? [board, spaceBoard(board.space)] : [board]))
    const wanted = new Map(boards.map((board) => [boardId(board), board]))
    for (const { space } of wanted.values()) {
      if (space) await profileOf(space).then((profile) => profiles.set(spaceKey(space), profile), note)
    }
    if (stopped) return
    for (const [id, board] of kept) if (!wanted.has(id) && kept.delete(id)) board.stop()
    for (const [id, board] of wanted) {
      if (kept.has(id)) kept.get(id)!.live.resift()
      else
        kept.set(
          id,
          keepBoard(keeper, board, () => board.space && profiles.get(spaceKey(board.space))),
        )
    }
    keeper.log.change('boards', 'boards', { kept: kept.size, cause: problems[0] })
  }

  const reviewing = startLoop(() => review().then(() => Math.min(30_000, keeper.client.retention / 4)))
  return {
    stop() {
      stopped = true
      reviewing.stop()
      for (const board of kept.values()) board.stop()
    },
  }
}

/** The threads of what the other kinds keep, spaces' channels and moderation, and the site's endorsements. */
export const boardKind: Kind = { readLink: () => undefined, start }
