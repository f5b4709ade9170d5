import { useDebounceFn } from '@vueuse/core'
import { defineStore } from 'pinia'
import { computed, shallowRef, triggerRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { findChain, listChains } from '../chain/chains.ts'
import { useWallet } from '../chain/wallet/store.ts'
import { secretDisk } from '../storage/instances.ts'
import { askToPersist } from '../storage/persist.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { useWaku } from '../waku/store.ts'
import type { Signer } from './keys/key-statement.ts'
import { createNotifier } from './notifications.ts'
import type { Conversation, Message, Progress } from './rules/conversation.ts'
import type { Missed } from './rules/views.ts'
import type { ChatSession } from './sync/session.ts'

export type ChatStatus = 'insecure' | 'no-account' | 'loading' | 'failed' | ChatSession['state']
type Preference = 'readReceipts' | 'notifications'

/** The connected account's chat, and the only way in for components. An `id` names a conversation. */
export const useChat = defineStore('chat', () => {
  const wallet = useWallet()
  const waku = useWaku()
  const router = useRouter()
  /** Whatever reads this runs again when anything in the session changes. */
  const session = shallowRef<ChatSession>()
  const failed = shallowRef(false)
  const secure = !!globalThis.crypto?.subtle
  const unsavedDrafts = new Map<string, string>()
  let notify: (() => void) | undefined
  let opening: Promise<unknown> = Promise.resolve()
  let turn = 0

  const state = computed((): ChatStatus => {
    if (!secure) return 'insecure'
    if (!wallet.account) return 'no-account'
    return session.value?.state ?? (failed.value ? 'failed' : 'loading')
  })
  const account = computed(() => session.value?.chatState.account)
  const conversations = computed(() => session.value?.conversations() ?? [])
  const devices = computed(() => session.value?.devices() ?? [])
  const localPrefs = computed(() => session.value?.persistence.marks ?? {})
  const preferences = computed((): Record<Preference, boolean> => ({
    readReceipts: localPrefs.value.readReceipts !== 'off',
    notifications: localPrefs.value.notifications === 'on',
  }))
  const drafts = computed(() => prefsUnder('draft/'))
  const muted = computed(() => prefsUnder('muted/'))

  /** The local preferences that are kept for each conversation, by its id. */
  function prefsUnder(prefix: string): Record<string, string | undefined> {
    const entries = Object.entries(localPrefs.value).filter(([name]) => name.startsWith(prefix))
    return Object.fromEntries(entries.map(([name, value]) => [name.slice(prefix.length), value]))
  }

  function openSession(): ChatSession {
    if (!session.value) throw new Error('Chat is not open.')
    return session.value
  }

  function showChanges(): void {
    triggerRef(session)
    notify?.()
  }
  const changed = useDebounceFn(showChanges, 25, { maxWait: 25 })

  /** The last account's messages leave the page in the same tick in which the wallet names another. */
  function reopen(): Promise<unknown> {
    saveDrafts()
    const [last, mine, { account }] = [session.value, ++turn, wallet]
    session.value = notify = undefined
    failed.value = false
    const open = async (): Promise<void> => {
      await last?.stop()
      if (!account || !secure || mine !== turn) return
      const { ChatSession } = await import('./sync/session.ts')
      const options = { client: useWakuClient(), disk: secretDisk, account, changed: () => void changed() }
      const opened = await ChatSession.open(options)
      if (mine !== turn) return opened.stop()
      session.value = opened
      notify = createNotifier(opened, (id) => void router.push(`/chat/${id}`))
    }
    opening = opening.then(open).catch((error: unknown) => {
      console.error(error)
      failed.value = mine === turn
    })
    return opening
  }

  /** A contract wallet's signature holds only on its own chain, so the wallet stays where it is if that chain is known. */
  function signer(): Signer {
    const { account } = openSession().chatState
    const chain = (wallet.chainId && findChain(wallet.chainId)) || listChains()[0]
    if (!chain) throw new Error('This site names no chain, and chat needs one to check signatures.')
    return { chainId: chain.id, sign: (data) => wallet.signTypedData(data, account) }
  }

  async function turnOn(): Promise<void> {
    await session.value?.turnOn(signer())
    void askToPersist()
  }

  async function revoke(key: string): Promise<void> {
    await session.value?.revoke(key, signer())
  }

  function setLocalPref(name: string, value: string | undefined): Promise<unknown> {
    return openSession().persistence.mark(name, value)
  }

  async function confirmSafetyCode(peer: string): Promise<void> {
    await Promise.all([setLocalPref(`verified/${peer}`, openSession().safetyCode(peer)), openSession().noteKeys(peer)])
  }

  function saveDrafts(): void {
    for (const [id, text] of unsavedDrafts) void session.value?.persistence.mark(`draft/${id}`, text || undefined)
    unsavedDrafts.clear()
  }
  const saveDraftsSoon = useDebounceFn(saveDrafts, 300, { maxWait: 1000 })

  function setDraft(id: string, text: string): void {
    unsavedDrafts.set(id, text)
    if (text === '') saveDrafts()
    else void saveDraftsSoon()
  }

  watch(() => wallet.account, reopen, { immediate: true, flush: 'sync' })
  watch(() => waku.outbox, changed)

  return {
    state,
    account,
    conversations,
    devices,
    preferences,
    drafts,
    muted,

    conversation: (id: string) => session.value?.chatState.conversation(id),
    contact: (peer: string) => session.value?.contact(peer),
    hasLookedUp: (peer: string) => session.value?.hasLookedUp(peer) ?? false,
    missed: (group: string): Missed => session.value?.missed(group) ?? { authors: [] },
    progress: (id: string, message: Message): Progress | undefined => session.value?.progress(id, message),
    mayQuote: (conversation: Conversation) => session.value?.mayQuote(conversation) ?? false,
    postSigner: () => session.value?.postSigner(),
    revocations: () => session.value?.chatState.keyring.revocations(session.value.chatState.account) ?? [],
    invitePath: () => openSession().invitePath(),

    reopen,
    turnOn,
    revoke,
    setDraft,
    saveDrafts,
    setPreference: (name: Preference, on: boolean) => setLocalPref(name, on ? 'on' : 'off'),
    setMuted: (id: string, on: boolean) => setLocalPref(`muted/${id}`, on ? 'on' : undefined),
    setLifetime: (id: string, seconds?: number) => openSession().setLifetime(id, seconds),
    /** Follows a conversation closely until the returned function is called. */
    show: (id: string) => openSession().show(id),
    takeInvite: (peer: string, code: string) => openSession().takeInvite(peer, code),
    send: (id: string, text: string, replyTo?: string) => openSession().send(id, text, replyTo),
    edit: (id: string, message: string, text: string) => openSession().edit(id, message, text),
    deleteMessage: (id: string, message: string) => openSession().delete(id, message),
    react: (id: string, message: string, emoji: string) => openSession().react(id, message, emoji),
    markRead: async (id: string) => session.value?.markRead(id),
    accept: (peer: string) => openSession().accept(peer),
    block: (peer: string) => openSession().block(peer),
    dismissKeyChange: (peer: string) => openSession().noteKeys(peer),
    confirmSafetyCode,

    createGroup: (name: string, invited: string[]) => openSession().groups.create(name, invited),
    invite: (group: string, accounts: string[]) => openSession().groups.invite(group, accounts),
    joinGroup: (group: string) => openSession().groups.join(group),
    leaveGroup: (group: string) => openSession().groups.leave(group),
    renameGroup: (group: string, name: string) => openSession().groups.rename(group, name),
    actOnMember: (group: string, action: 'remove' | 'promote' | 'demote', member: string) =>
      openSession().groups.actOn(group, action, member),
    dismissMissed: (group: string) => openSession().dismissMissed(group),
  }
})
