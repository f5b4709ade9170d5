import { defineStore } from 'pinia'
import { computed, type ComputedRef } from 'vue'
import { findChain } from '../chain/chains.ts'
import { useWallet } from '../chain/wallet/store.ts'
import type { Governor } from '../proposals/exports/page.ts'
import { useLoaded } from '../ui/composables/useLoaded.ts'
import { useWaku } from '../waku/store.ts'
import { useProfiles } from './profiles-store.ts'
import { directoryBoard } from './protocol/board.ts'
import type { Declaration } from './protocol/items.ts'
import { readListings, readPowerAt, readTimepoint } from './registry/reads.ts'
import { liveEndorsements, rankSpaces, type RankedSpace } from './rules/endorsements.ts'
import { useCommunity } from './store.ts'

export interface DirectoryView {
  /** The most endorsed first. Absent until the list has been read. */
  spaces?: RankedSpace[]
  /** The connected account's endorsement, and its power in this round. */
  own?: Declaration
  ownPower?: bigint
  problem?: string
}

const refreshMs = 15_000
const defaultRoundSeconds = 3600
/** For a governor of version 1, which does not count days. */
const defaultBlocksPerDay = 7200

function roundTicks({ chainId, token, ticksPerDay = defaultBlocksPerDay }: Governor): number {
  const seconds = findChain(chainId)?.endorsementRoundSeconds ?? defaultRoundSeconds
  return token.clock === 'timestamp' ? seconds : (seconds * ticksPerDay) / 86_400
}

export const useDirectories = defineStore('directories', () => {
  const [wallet, waku, profiles, community] = [useWallet(), useWaku(), useProfiles(), useCommunity()]

  /** Shows a governor's directory for as long as the calling component lives. */
  function watchDirectory(governor: Governor): ComputedRef<DirectoryView> {
    const { chainId, address, token } = governor
    const profile = profiles.watchProfile({ chainId, address: token.address })
    const board = community.watchBoard(directoryBoard(token, address))
    const listed = useLoaded(
      () => address,
      () => readListings(chainId, address),
      { refreshMs },
    )
    const minute = computed(() => Math.floor(waku.now / 60_000) * 60_000)
    // Whoever has sold their tokens since the round began still has their power in it.
    const endorsements = computed(() =>
      liveEndorsements([...board.value.admitted, ...board.value.strangers], minute.value),
    )
    const accounts = computed(() => [...endorsements.value.keys(), ...(wallet.account ? [wallet.account] : [])].sort())
    let lastRead = new Map<string, bigint>()
    const power = useLoaded(
      () => accounts.value,
      async (all) => (lastRead = await readPowerAt(token, await readTimepoint(token, roundTicks(governor)), all)),
      { refreshMs },
    )
    return computed(() => ({
      spaces: listed.value && rankSpaces(listed.value, endorsements.value, power.value ?? lastRead),
      own: endorsements.value.get(wallet.account ?? ''),
      ownPower: power.value?.get(wallet.account ?? ''),
      problem: listed.error ?? power.error ?? profile.error ?? board.value.problem,
    }))
  }

  /** `space` is `chainId/address`, or empty to withdraw. */
  function endorse({ token, address }: Governor, space: string): Promise<void> {
    return community.declare(directoryBoard(token, address), 'endorse', space)
  }

  return { watchDirectory, endorse, readListings }
})
