import { defineStore } from 'pinia'
import { computed, shallowRef, triggerRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { findChain, listChains } from '../chain/chains.ts'
import { useWallet } from '../chain/wallet/store.ts'
import { secretDisk } from '../storage/instances.ts'
import { askToPersist } from '../storage/persist.ts'
import { useWaku } from '../waku/store.ts'
import { createNotifier } from './notifications.ts'
import type { ChatSession } from './sync/session.ts'
import type { Signer } from './keys/key-statement.ts'

export type ChatStatus = 'insecure' | 'no-account' | 'loading' | 'failed' | ChatSession['state']

/** The connected account's chat. Whatever reads `session` runs again when anything in it changes. */
export const useChat = defineStore('chat', () => {
  const wallet = useWallet()
  const waku = useWaku()
  const router = useRouter()
  const session = shallowRef<ChatSession>()
  const failed = shallowRef(false)
  const secure = !!globalThis.crypto?.subtle
  let notify: (() => void) | undefined
  let opening: Promise<unknown> = Promise.resolve()
  let turn = 0
  let pause: ReturnType<typeof setTimeout> | undefined

  const state = computed((): ChatStatus => {
    if (!secure) return 'insecure'
    if (!wallet.account) return 'no-account'
    return session.value?.state ?? (failed.value ? 'failed' : 'loading')
  })
  const conversations = computed(() => session.value?.conversations() ?? [])

  function changed(): void {
    pause ??= setTimeout(() => {
      pause = undefined
      triggerRef(session)
      notify?.()
    }, 25)
  }

  /** The last account's messages leave the page in the same tick in which the wallet names another. */
  function reopen(): Promise<unknown> {
    const [last, mine, { account }] = [session.value, ++turn, wallet]
    session.value = notify = undefined
    failed.value = false
    const open = async (): Promise<void> => {
      await last?.stop()
      if (!account || !secure || mine !== turn) return
      const { ChatSession } = await import('./sync/session.ts')
      const opened = await ChatSession.open({ client: waku.client(), disk: secretDisk, account, changed })
      if (mine !== turn) return opened.stop()
      session.value = opened
      notify = createNotifier(opened, (peer) => void router.push(`/chat/${peer}`))
    }
    return (opening = opening.then(open).catch((error: unknown) => {
      console.error(error)
      failed.value = mine === turn
    }))
  }
  watch(() => wallet.account, reopen, { immediate: true, flush: 'sync' })
  watch(() => waku.outbox, changed)

  /** A contract wallet can vouch only on its own chain, so the wallet stays where it is if that chain is known. */
  function signer(account: string): Signer {
    const chain = (wallet.chainId && findChain(wallet.chainId)) || listChains()[0]
    if (!chain) throw new Error('This site names no chain, and chat needs one to check signatures.')
    return { chainId: chain.id, sign: (data) => wallet.signTypedData(data, account) }
  }

  async function turnOn(): Promise<void> {
    const open = session.value
    await open?.turnOn(signer(open.chatState.account))
    void askToPersist()
  }

  async function revoke(key: string): Promise<void> {
    await session.value?.revoke(key, signer(session.value.chatState.account))
  }

  return { session, state, conversations, reopen, turnOn, revoke }
})
