import { readContract } from '../../chain/rpc/read-contract.ts'
import { findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { unlessRefused } from './calls.ts'

export interface Supply {
  /** Absent where the token does not tell. */
  total?: bigint
  /** Only for a token from one of our factories, whose rules are known. `minter` is absent if nobody can mint. */
  rules?: { cap: bigint; minter?: string }
}

export interface Holding {
  balance: bigint
  /** Only for a token with checkpoints. */
  power?: bigint
  /** Absent while the balance is nobody's power. */
  delegate?: string
}

function read<T>({ chainId, address }: Token, signature: string, ...args: unknown[]): Promise<T> {
  return readContract<T>(chainId, address, signature, args)
}

function unlessZero(address: string | undefined): string | undefined {
  return address && BigInt(address) !== 0n ? address : undefined
}

export async function isOurs(token: Token): Promise<boolean> {
  return token.hasCheckpoints && (await findOfficialGovernor(token.chainId, token.address)) !== undefined
}

export async function readSupply(token: Token, ours: boolean): Promise<Supply> {
  const [total, cap, owner] = await Promise.all([
    unlessRefused(read<bigint>(token, 'totalSupply() returns (uint256)')),
    ours ? read<bigint>(token, 'cap() returns (uint256)') : undefined,
    ours ? read<string>(token, 'owner() returns (address)') : undefined,
  ])
  return { total, rules: cap === undefined ? undefined : { cap, minter: unlessZero(owner) } }
}

export async function readHolding(token: Token, account: string): Promise<Holding> {
  const ask = <T>(signature: string): Promise<T | undefined> | undefined =>
    token.hasCheckpoints ? unlessRefused(read<T>(token, signature, account)) : undefined
  const [balance, power, delegate] = await Promise.all([
    readBalance(token.chainId, token.address, account),
    ask<bigint>('getVotes(address) returns (uint256)'),
    ask<string>('delegates(address) returns (address)'),
  ])
  return { balance, power, delegate: unlessZero(delegate) }
}
