import { defineStore } from 'pinia'
import { computed, onScopeDispose, shallowReactive, shallowRef, watch, type ComputedRef, type ShallowRef } from 'vue'
import { ViewerCount } from '../async/viewer-count.ts'
import { findChain, listChains } from '../chain/chains.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { useWallet } from '../chain/wallet/store.ts'
import type { Progress, Statement } from '../chat/exports/rules.ts'
import { disk, secretDisk } from '../storage/instances.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { useWaku } from '../waku/store.ts'
import { useProfiles } from './profiles-store.ts'
import { spaceBoard, type Board } from './protocol/board.ts'
import { isPost, itemId, type Declaration, type Post } from './protocol/items.ts'
import { signDeclaration, signPost, type PostSigner } from './protocol/signing.ts'
import { caps, isFlooding, type Sifted } from './rules/admission.ts'
import { moderationOf, type Moderation } from './rules/moderation.ts'
import { LiveBoard } from './sync/live-board.ts'

export interface BoardView extends Sifted {
  /** Whether the network has yet to answer. */
  reading: boolean
  /** Whether a node has failed to, so that something may be missing. */
  partial: boolean
  problem?: string
}

interface Watched {
  live: LiveBoard
  view: ShallowRef<BoardView>
}

const unread: BoardView = { admitted: [], strangers: [], excess: [], reading: true, partial: false }
const watchKey = ({ name, key }: Board): string => `${name}/${key?.join()}`

/** The boards that pages are showing, and the names that they have told of. No board stays open in the background. */
export const useCommunity = defineStore('community', () => {
  const [wallet, waku, profiles] = [useWallet(), useWaku(), useProfiles()]
  const client = useWakuClient()
  const app = client.options.appName
  const names = shallowReactive(new Map<string, Declaration>())

  const watched = new ViewerCount<Watched>({
    shown: ({ live }) => client.refresh(live.channel),
    hidden({ live }, key) {
      live.stop()
      watched.items.delete(key)
    },
  })

  function learnName(name: Declaration | undefined): void {
    if (name && name.date > (names.get(name.account)?.date ?? -1)) names.set(name.account, name)
  }

  function startWatching(board: Board): Watched {
    const view = shallowRef(unread)
    const live = new LiveBoard(client, board, {
      disk: board.key ? secretDisk : disk,
      profile: () => profiles.of(board.space),
      changed() {
        const { sifted, problem, channel } = live
        const { state } = channel.history
        view.value = { ...sifted, problem, reading: state === 'reading', partial: state === 'partial' }
        for (const item of sifted.admitted) if (item.kind === 'name') learnName(item)
      },
    })
    return { live, view }
  }

  /** Shows a board for as long as the calling component lives. The caller loads its space's profile. */
  function watchBoard(board: Board): ShallowRef<BoardView> {
    const { item, leave } = watched.show(watchKey(board), () => startWatching(board))
    watch(
      () => profiles.of(board.space),
      () => item.live.resift(),
    )
    onScopeDispose(leave)
    return item.view
  }

  function watchModeration(space: TokenRef | undefined): ComputedRef<Moderation> {
    const view = space && watchBoard(spaceBoard(space))
    return computed(() => moderationOf(view?.value.admitted ?? [], profiles.of(space)))
  }

  /** Keeps the board open while the wallet signs, even if the page is left. */
  async function withBoard(board: Board, work: (live: LiveBoard) => Promise<void>): Promise<void> {
    const { item, leave } = watched.show(watchKey(board), () => startWatching(board))
    await client.clock.settled()
    await work(item.live).finally(leave)
  }

  /** A name travels with its owner's writing, to every board that lacks it. */
  async function bringName(live: LiveBoard, account: string): Promise<void> {
    const name = names.get(account)
    if (name && !live.channel.entries.has(itemId(app, live.board, name))) await live.send(name)
  }

  function post(
    board: Board,
    signer: PostSigner | undefined,
    kind: Post['kind'],
    target = '',
    text = '',
  ): Promise<void> {
    return withBoard(board, async (live) => {
      if (!signer) throw new Error('Turn on comments in this browser first.')
      const [{ account }, date] = [signer.binding, live.nextDate()]
      if (isFlooding(live.sifted.admitted, account, date)) {
        throw new Error(`One writer can post ${caps.notesPerWindow} times in ten minutes. Wait a little.`)
      }
      await live.send(signPost(app, board, { kind, target, text, date }, signer))
      await bringName(live, account)
    })
  }

  /** Asks the wallet to sign. An empty `text` takes the last declaration of that kind back. */
  function declare(board: Board, kind: Declaration['kind'], text: string): Promise<void> {
    return withBoard(board, async (live) => {
      const account = await wallet.requireAccount()
      // A contract wallet's signature holds only on its own chain, so the wallet stays where it is.
      const chainId = (findChain(wallet.chainId ?? 0) ?? listChains()[0]!).id
      const terms = { kind, text: text.trim(), account, date: live.nextDate() }
      const signed = await signDeclaration(app, board, terms, {
        chainId,
        sign: (data) => wallet.signTypedData(data, account),
      })
      await live.send(signed)
      if (kind === 'delegate') await bringName(live, account)
      if (kind !== 'name') return
      learnName(signed)
      await disk.put(`own-name/${account}`, signed)
    })
  }

  /** Tells a board of the revoked keys that have written on it. */
  function passOnRevocations(board: Board, revocations: Statement[]): Promise<void> {
    return withBoard(board, async (live) => {
      for (const statement of revocations) {
        const revocation = { ...statement, kind: 'revocation' } as const
        const wasUsed = live.sifted.admitted.some((item) => isPost(item) && item.binding.key === statement.key)
        if (wasUsed && !live.channel.entries.has(itemId(app, board, revocation))) await live.send(revocation)
      }
    })
  }

  /** How far an item of this browser's has come. */
  function progress(id: string): Progress | undefined {
    const state = waku.outbox.get(id)?.state
    return state === 'expired' ? undefined : state
  }

  watch(
    () => wallet.account,
    async (account) => account && learnName(await disk.get<Declaration>(`own-name/${account}`)),
    { immediate: true },
  )

  const nameOf = (account: string): string => names.get(account)?.text ?? ''
  return { nameOf, progress, watchBoard, watchModeration, post, declare, passOnRevocations }
})
