import { shortAddress } from '../../chain/address.ts'
import { chainName } from '../../chain/chains.ts'
import type { SourceDraft } from '../../chain/power/source-token.ts'

/** `2 × Balance of CLUB (0x1234…abcd) on Base`. The symbol is left out until it has been read. */
export function sourceWords(source: SourceDraft, symbol?: string): string {
  const lead = source.multiplier === '1' ? '' : `${source.multiplier} × `
  if (source.kind === 'list') {
    const { length } = source.members
    return `${lead}List of ${length.toLocaleString()} ${length === 1 ? 'address' : 'addresses'}`
  }
  const address = shortAddress(source.token)
  const token = symbol ? `${symbol} (${address})` : address
  const what = {
    balance: `Balance of ${token}`,
    checkpoints: `Delegated votes in ${token}`,
    'prior-votes': `Delegated votes in ${token}`,
    erc1155: `Item ${source.tokenId} of ${address}`,
    erc4626: `${symbol ?? 'Assets'} in the vault ${address}`,
  }
  return `${lead}${what[source.kind]} on ${chainName(source.chainId)}`
}
