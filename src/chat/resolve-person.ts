import { listChains } from '../chain/chains.ts'

/** Reads an address, an ENS name or an invite link. Throws an error that says what to do. */
export async function resolvePerson(typed: string): Promise<{ account: string; invite?: string }> {
  const [, linked, invite] = /#\/chat\/(0x\w{40})\b(?:\?invite=([\w-]+))?/.exec(typed) ?? []
  if (!linked && typed.includes('://')) throw new Error('This is not an invite link. Ask for it again.')
  const chain = listChains().find(({ ens }) => ens) ?? listChains()[0]
  const { resolveAccount } = await import('../chain/ens/resolve.ts')
  return { account: await resolveAccount(chain?.id ?? 1, linked ?? typed), invite }
}
