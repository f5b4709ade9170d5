import { defineStore } from 'pinia'
import { computed, onScopeDispose, shallowReactive, watch, type ComputedRef } from 'vue'
import { useRouter } from 'vue-router'
import { listOfficialGovernors } from '../chain/factory/official-governor.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { readToken, type Token } from '../chain/token/token.ts'
import { useTransactions } from '../chain/transactions/store.ts'
import { useWallet } from '../chain/wallet/store.ts'
import { usePolls, watchVoters } from '../polls/exports/page.ts'
import { proposeAction, readCommittedVoters, type GovernorRef } from '../proposals/exports/page.ts'
import { sendTokenAction } from '../tokens/exports/page.ts'
import { useLoaded } from '../ui/composables/useLoaded.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { useWaku } from '../waku/store.ts'
import { useProfiles } from './profiles-store.ts'
import { calls, type Call } from './registry/calls.ts'
import { readAuthority, readPresentPower } from './registry/reads.ts'
import { rankMembers, type Member } from './rules/members.ts'

export { calls, type Call }

/** How many of a space's newest polls, and of its newest proposals, say who is active. */
export const activitySample = 10

/** What a community does on-chain, and what it reads from polls and proposals. */
export const useGovernance = defineStore('governance', () => {
  const [wallet, transactions, profiles, router] = [useWallet(), useTransactions(), useProfiles(), useRouter()]

  /** Sends a call to the registry, under `key` in `useTransactions`, and then reads the profile again. */
  async function save(space: TokenRef, key: string, label: string, call: Call): Promise<void> {
    const tx = { ...call, from: await wallet.requireAccount() }
    await transactions.send({ key, label, chainId: space.chainId, tx })
    await profiles.load(space)
  }

  /** Proposes a call to the registry, and opens the proposal. */
  async function propose(governor: GovernorRef, question: string, { to, data }: Call): Promise<void> {
    // A governor refuses a text that it has seen, and the same thing may be proposed twice.
    const description = `Proposed on ${new Date(useWaku().now).toUTCString()}.`
    const path = await proposeAction(governor, { question, description }, { target: to, value: 0n, data })
    if (path) await router.push({ path, state: { fresh: true } })
  }

  async function proposeListing(directory: GovernorRef, space: TokenRef, listed: boolean): Promise<void> {
    const { name } = await readToken(space.chainId, space.address).catch((error: unknown) => {
      // A space that can no longer be read must still be removable.
      if (listed) throw error
      return { name: space.address }
    })
    const question = listed ? `Add ${name} to the directory?` : `Remove ${name} from the directory?`
    await propose(directory, question, calls.setListed(space, listed))
  }

  async function delegateTo(token: Token, account: string): Promise<void> {
    await sendTokenAction(token, await wallet.requireAccount(), { kind: 'delegate', account, amount: 0n })
  }

  /** Who has voted lately, for as long as the calling component lives. */
  function watchMembers({ chainId, address }: TokenRef): ComputedRef<{ members: Member[]; problem?: string }> {
    const [polls, client] = [usePolls(), useWakuClient()]
    polls.openDirectory()
    const committed = useLoaded(
      () => address,
      async () => {
        const [governor] = await listOfficialGovernors(chainId, address)
        return governor ? readCommittedVoters({ chainId, governor }, activitySample) : []
      },
      { retryMs: 8000 },
    )
    const newest = computed(() =>
      polls.polls
        .filter(({ poll, backed }) => backed && poll.chainId === chainId && poll.token === address)
        .sort((a, b) => b.poll.timestamp - a.poll.timestamp)
        .slice(0, activitySample),
    )
    const voters = shallowReactive(new Map<string, string[]>())
    const running = new Map<string, () => void>()
    watch(
      newest,
      (links) => {
        for (const [id, stop] of running) if (!links.some((link) => link.id === id) && running.delete(id)) stop()
        for (const link of links.filter(({ id }) => !running.has(id))) {
          running.set(
            link.id,
            watchVoters(client, link, (accounts) => voters.set(link.id, accounts)),
          )
        }
      },
      { immediate: true },
    )
    onScopeDispose(() => running.forEach((stop) => stop()))
    return computed(() => ({
      members: rankMembers([...newest.value.map(({ id }) => voters.get(id) ?? []), ...(committed.value ?? [])]),
      problem: committed.error,
    }))
  }

  return { save, propose, proposeListing, delegateTo, watchMembers, readAuthority, readPresentPower }
})
