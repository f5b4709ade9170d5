import { defineStore } from 'pinia'
import { computed, onScopeDispose, watch } from 'vue'
import { listChains } from '../chain/chains.ts'
import { resolveAccount } from '../chain/ens/resolve.ts'
import { useKnownTokens, type TokenRef } from '../chain/token/known-tokens.ts'
import { readToken, type Token } from '../chain/token/token.ts'
import { isSettled } from '../chain/transactions/record.ts'
import { useTransactions, type TrackedTransaction } from '../chain/transactions/store.ts'
import { useWallet } from '../chain/wallet/store.ts'
import type { GovernorSettings } from '../proposals/index.ts'
import { useLoaded, type Loaded } from '../ui/composables/useLoaded.ts'
import { listApprovals, type Approval } from './contracts/approvals.ts'
import { createdToken, createSpaceCall, listCreated } from './contracts/factory.ts'
import { findTreasury, readHolding, readSupply, type Holding, type Supply } from './contracts/holdings.ts'
import { checkTokenAction, sendTokenAction } from './contracts/send-token-action.ts'
import { createDistribution, type Distribution } from './distribution/distribution.ts'
import { parseSpace } from './paths.ts'
import { actionKey } from './rules/token-actions.ts'
import type { TokenSettings } from './rules/token-form.ts'
import { sharedState } from './shared-state.ts'

export type { ActionCheck } from './contracts/send-token-action.ts'
export type { Draft } from './distribution/draft.ts'
export type { Plan } from './distribution/plan.ts'
export type { Distribution, Holding, Supply }

/** The key in `useTransactions` of the transaction that makes a token. */
export const creationKey = 'new-token'
const refreshMs = 10_000

const keyOf = ({ chainId, address }: TokenRef, ...rest: string[]): string => [chainId, address, ...rest].join('/')

/**
 * All that the token pages show and do. Each `watch…` action is for a component's setup: what it gives is shared by
 * the components that show it, and is kept fresh for as long as one of them lives.
 */
export const useTokens = defineStore('tokens', () => {
  const wallet = useWallet()
  const transactions = useTransactions()
  const known = useKnownTokens()
  /** By chain, so that a chain that is down hides no other's. */
  const createdByAccount = sharedState<Loaded<TokenRef[]>>()
  const supplies = sharedState<Loaded<Supply>>()
  const holdings = sharedState<Loaded<Holding>>()
  const approvals = sharedState<Loaded<Approval[]>>()
  const distributions = sharedState<Distribution>()

  const creation = computed(() => {
    const record = transactions.byKey(creationKey)
    const token = record?.status === 'confirmed' ? createdToken(record) : undefined
    return record && { chainId: record.chainId, status: record.status, isUnderWay: !isSettled(record), token }
  })

  function watchCreation(): void {
    watch(
      () => creation.value?.token,
      (token) => token && known.add(token),
      { immediate: true },
    )
    // An outcome that has been seen should not greet the next visit.
    onScopeDispose(() => {
      if (creation.value?.isUnderWay === false) transactions.dismiss(creationKey)
    })
  }

  async function createToken(
    chainId: number,
    token: TokenSettings,
    rules: GovernorSettings,
  ): Promise<TrackedTransaction> {
    const tx = { from: await wallet.requireAccount(), ...createSpaceCall(token, rules) }
    return transactions.send({ key: creationKey, label: `Create ${token.name}`, chainId, tx })
  }

  /** The tokens that the connected account has made, in a list for each chain. */
  function watchCreated(): Loaded<TokenRef[]>[] {
    return listChains().map(({ id }) =>
      createdByAccount.use(String(id), () =>
        useLoaded(
          () => wallet.account,
          (account) => listCreated(id, account),
        ),
      ),
    )
  }

  /** The token that the two parts of a space's link name. */
  async function openSpace(chainId: string, address: string): Promise<Token> {
    const space = parseSpace(chainId, address)
    return readToken(space.chainId, space.address)
  }

  /** Adds the token at a typed address or name to this user's spaces. */
  async function addToken(chainId: number, typed: string): Promise<Token> {
    const token = await readToken(chainId, await resolveAccount(chainId, typed))
    await known.add(token)
    return token
  }

  function watchSupply(token: Token): Loaded<Supply> {
    return supplies.use(keyOf(token), () => {
      let made: { treasury?: string } | undefined
      async function read(): Promise<Supply> {
        made ??= { treasury: await findTreasury(token) }
        return readSupply(token, made.treasury)
      }
      return useLoaded(() => keyOf(token), read, { refreshMs })
    })
  }

  function watchHolding(token: Token, account: string): Loaded<Holding> {
    return holdings.use(keyOf(token, account), () => {
      watch(
        () => transactions.byKey(actionKey(token, account))?.status,
        (status) => status === 'confirmed' && refresh(token),
      )
      return useLoaded(
        () => account,
        () => readHolding(token, account),
        { refreshMs },
      )
    })
  }

  function watchApprovals(token: Token, account: string): Loaded<Approval[]> {
    const read = async (): Promise<Approval[]> => (token.kind === 'erc20' ? listApprovals(token, account) : [])
    return approvals.use(keyOf(token, account), () => useLoaded(() => account, read, { refreshMs: 3 * refreshMs }))
  }

  /** A sender's list, from its draft to its last batch. Its `pay` action distributes. */
  function watchDistribution(token: Token, sender: string): Distribution {
    return distributions.use(keyOf(token, sender), () => createDistribution(token, sender))
  }

  /** Reads again all that is on show of a token. */
  async function refresh(token: TokenRef): Promise<void> {
    const shown = [...supplies.entries, ...holdings.entries, ...approvals.entries]
    await Promise.all(shown.filter(([key]) => key.startsWith(keyOf(token))).map(([, loaded]) => loaded.reload()))
  }

  return {
    createdByAccount: createdByAccount.entries,
    supplies: supplies.entries,
    holdings: holdings.entries,
    approvals: approvals.entries,
    distributions: distributions.entries,
    creation,
    watchCreated,
    watchCreation,
    watchSupply,
    watchHolding,
    watchApprovals,
    watchDistribution,
    refresh,
    createSpaceCall,
    createToken,
    openSpace,
    addToken,
    checkTokenAction,
    sendTokenAction,
  }
})
