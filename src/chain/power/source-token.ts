import { parseAddress, shortAddress } from '../address.ts'
import { chainName } from '../chains.ts'
import { readHeader } from '../rpc/block-header.ts'
import { withRpc } from '../rpc/client.ts'
import { RevertError } from '../rpc/errors.ts'
import { readContract } from '../rpc/read-contract.ts'
import { readToken, type Token } from '../token/token.ts'
import { hasPriorVotes } from './delegated.ts'
import { takeSnapshot } from './snapshot.ts'
import type { ListSource, PowerSource, TokenSource } from './sources.ts'

/** A source, less the block at which it will be read. */
export type SourceDraft = ListSource | Omit<TokenSource, 'block' | 'blockHash' | 'timepoint'>

/** The unit in which a source counts. Throws if the contract cannot serve as that kind of source. */
export async function readSourceUnits({
  kind,
  chainId,
  token,
}: Pick<TokenSource, 'kind' | 'chainId' | 'token'>): Promise<Pick<Token, 'symbol' | 'decimals'>> {
  const refuse = (what: string): never => {
    throw new Error(`The contract at ${shortAddress(parseAddress(token))} on ${chainName(chainId)} is not ${what}.`)
  }
  const ask = <T>(what: string, signature: string, args: unknown[] = []): Promise<T> =>
    readContract<T>(chainId, token, signature, args).catch((error: unknown) => {
      if (error instanceof RevertError) refuse(what)
      throw error
    })
  if (kind === 'erc1155') {
    await ask('an ERC-1155 token', 'balanceOf(address,uint256) returns (uint256)', [token, 0])
    return { symbol: 'items', decimals: 0 }
  }
  if (kind === 'erc4626') return readToken(chainId, await ask('an ERC-4626 vault', 'asset() returns (address)'))
  const found = await readToken(chainId, token)
  const keepsVotes = kind === 'prior-votes' ? await hasPriorVotes(chainId, token) : found.hasCheckpoints
  return kind === 'balance' || keepsVotes ? found : refuse('a token with delegated votes')
}

/** Fixes a source at the latest confirmed block of its chain. */
export async function fixSource(draft: SourceDraft): Promise<PowerSource> {
  if (draft.kind === 'list') return draft
  const { kind, chainId, token } = draft
  const { block, blockHash, timepoint } = await takeSnapshot(chainId, token, kind === 'checkpoints' ? kind : 'balance')
  if (kind !== 'prior-votes') return { ...draft, block, blockHash, timepoint }
  const { evmNumber } = await withRpc(chainId, (rpc) => readHeader(rpc, block, blockHash))
  return { ...draft, block, blockHash, timepoint: evmNumber }
}
