import { startLoop } from '../../async/loop.ts'
import { findChain } from '../../chain/chains.ts'
import { listOfficialGovernors } from '../../chain/factory/official-governor.ts'
import { readGovernor } from '../../proposals/governor/governor.ts'
import { listProposals, readSummary } from '../../proposals/governor/reads.ts'
import { parseProposalRef, proposalKey, type GovernorRef, type ProposalRef } from '../../proposals/protocol/link.ts'
import { timeLeft } from '../../proposals/rules/deadline.ts'
import { LiveProposal, type RoomState } from '../../proposals/sync/live-proposal.ts'
import type { Keeper, Kind, Running } from '../kind.ts'
import type { Place } from '../settings.ts'
import { startCommitter, type KeptProposal } from './committer.ts'
import { readLedger, saveLedger } from './ledger.ts'
import { Payer } from './payer.ts'

/** How many of a governor's newest proposals are looked at. */
const newestProposals = 200
/** Within this time of its deadline a proposal is read as often as an open page reads it. */
const watchCloselyMs = 600_000
/** A vote that extends the deadline may reach one RPC later than another, and a reorganisation may undo the end. */
const lingerMs = 600_000

async function startCommitters(keeper: Keeper, kept: Map<string, KeptProposal>): Promise<Running[]> {
  const { committer, state } = keeper.settings
  const running: Running[] = []
  for (const [chainId, budget] of committer?.budgets ?? []) {
    const ledger = await readLedger(state, chainId)
    const payer = new Payer({
      chainId,
      wallet: committer!.wallet,
      budget,
      ledger,
      save: (next) => saveLedger(state, chainId, next),
    })
    running.push(
      startCommitter(keeper, payer, () => [...kept.values()].filter(({ room }) => room?.ref.chainId === chainId)),
    )
  }
  return running
}

async function start(keeper: Keeper, linked: ProposalRef[]): Promise<Running> {
  const { client, log, settings } = keeper
  const kept = new Map<string, KeptProposal>()
  const seen = new Set<string>()

  function follow(ref: ProposalRef): void {
    const proposal = proposalKey(ref)
    seen.add(proposal)
    if (kept.has(proposal)) return
    let lastOpen = performance.now()
    function changed({ room, problem }: RoomState): void {
      one.room = room
      if (problem || !room)
        return log.change(proposal, problem ? 'proposal-unread' : 'proposal-followed', { proposal, cause: problem })
      const { phase, deadline, voterCount } = room.summary
      const fields = { proposal, phase, deadline, committed: voterCount, uncommitted: room.prediction.ready.length }
      log.change(proposal, 'proposal', fields)
      const open = phase === 'open'
      const background = !open || timeLeft(room) > watchCloselyMs
      if (one.live.background !== background) one.live.background = background
      if (open) lastOpen = performance.now()
      if (performance.now() - lastOpen < lingerMs) return
      one.live.stop()
      kept.delete(proposal)
      log.event('proposal-released', { proposal })
    }
    const one: KeptProposal = { live: new LiveProposal(client, ref, changed) }
    kept.set(proposal, one)
  }

  async function search(governor: GovernorRef): Promise<void> {
    await readGovernor(governor.chainId, governor.governor)
    for (const ref of (await listProposals(governor, newestProposals)).refs) {
      if (!seen.has(proposalKey(ref)) && (await readSummary(ref)).phase === 'open') follow(ref)
      seen.add(proposalKey(ref))
    }
  }

  /**
   * Anyone can make a governor for any token, and spend the budget through it. So a space has only its official one,
   * and those from which it has moved, where proposals may still be open.
   */
  async function searchIn(place: Place): Promise<void> {
    const { chainId, address } = place
    const name = `${chainId}:${address}`
    try {
      const governors = settings.governors.includes(place) ? [address] : await listOfficialGovernors(chainId, address)
      for (const governor of governors) await search({ chainId, governor })
      log.change(name, 'governor', { of: name, address: governors.join() || 'none' })
    } catch (error) {
      log.change(name, 'governor-unread', { of: name, cause: (error as Error).message })
    }
  }

  const places = [...settings.spaces, ...settings.governors]
  const committers = await startCommitters(keeper, kept)
  linked.forEach(follow)
  const searching = startLoop(async () => {
    await Promise.all(places.map(searchIn))
    return Math.min(30_000, client.retention / 4)
  })
  return {
    stop() {
      for (const part of [searching, ...committers]) part.stop()
      for (const { live } of kept.values()) live.stop()
    },
  }
}

export const proposalKind: Kind<ProposalRef> = {
  readLink(route) {
    if (!route.startsWith('/proposal/')) return undefined
    const [chainId = '', governor = '', id = ''] = route.split('/').slice(2)
    const ref = parseProposalRef(chainId, governor, id)
    if (!findChain(ref.chainId)) throw new Error(`It is on chain ${chainId}, which the configuration lacks.`)
    return ref
  },
  start,
}
