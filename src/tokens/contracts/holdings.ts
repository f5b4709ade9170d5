import { readContract } from '../../chain/rpc/read-contract.ts'
import { findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { unlessRefused } from './calls.ts'

export interface Supply {
  /** Absent where the token does not tell. */
  total?: bigint
  /** Only for a token from one of our factories, whose rules are known. `minter` is absent if nobody can mint. */
  rules?: { cap: bigint; minter?: string; treasury: string }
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

/** The token's official governor. Only a token from one of our factories has one. */
export async function findTreasury(token: Token): Promise<string | undefined> {
  return token.hasCheckpoints ? findOfficialGovernor(token.chainId, token.address) : undefined
}

export async function readSupply(token: Token, treasury: string | undefined): Promise<Supply> {
  const readTotal = unlessRefused(read<bigint>(token, 'totalSupply() returns (uint256)'))
  if (!treasury) return { total: await readTotal }
  const [total, cap, owner] = await Promise.all([
    readTotal,
    read<bigint>(token, 'cap() returns (uint256)'),
    read<string>(token, 'owner() returns (address)'),
  ])
  return { total, rules: { cap, minter: unlessZero(owner), treasury } }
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
