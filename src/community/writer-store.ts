import { defineStore } from 'pinia'
import { computed, watch, type ComputedRef } from 'vue'
import { readHoldings } from '../chain/power/power.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { useWallet } from '../chain/wallet/store.ts'
import { useChat } from '../chat/exports/page.ts'
import { useLoaded } from '../ui/composables/useLoaded.ts'
import { useProfiles } from './profiles-store.ts'
import { spaceBoard, type Board } from './protocol/board.ts'
import type { Post } from './protocol/items.ts'
import { isStaff } from './rules/profile.ts'
import { useCommunity } from './store.ts'

/** What the connected account does with its chat key: comments and moderation. */
export const useWriter = defineStore('writer', () => {
  const [wallet, chat, profiles, community] = [useWallet(), useChat(), useProfiles(), useCommunity()]
  const chatState = computed(() => chat.state)

  function write(board: Board, kind: Post['kind'], target?: string, text?: string): Promise<void> {
    return community.post(board, chat.postSigner(), kind, target, text)
  }

  async function moderate(space: TokenRef, kind: Post['kind'], target: string): Promise<void> {
    if (chat.state !== 'on') await chat.turnOn()
    await write(spaceBoard(space), kind, target)
  }

  /** Whether the connected account may write in a space. Absent while that is unknown. */
  function watchMembership(space: TokenRef | undefined): ComputedRef<boolean | undefined> {
    const holding = useLoaded(
      () => space && wallet.account,
      async (holder) => (await readHoldings(space!.chainId, [{ token: space!.address, holder }]))[0],
      { refreshMs: 15_000 },
    )
    return computed(() => {
      if (!space || isStaff(profiles.of(space), wallet.account)) return true
      return holding.value?.known ? holding.value.value : undefined
    })
  }

  /** While the calling component lives, tells a board of this account's revoked keys. */
  function guardBoard(board: Board): void {
    const view = community.watchBoard(board)
    watch([() => chat.revocations().length, () => view.value.admitted.length], ([count]) => {
      if (count > 0) void community.passOnRevocations(board, chat.revocations())
    })
  }

  return { chatState, turnOn: () => chat.turnOn(), write, moderate, watchMembership, guardBoard }
})
