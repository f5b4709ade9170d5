import { Wallet } from 'ethers/wallet'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { parseAddress } from '../chain/address.ts'
import { parseAmount } from '../chain/amount.ts'
import type { Config } from '../config/schema.ts'
import { parseShardKey } from '../waku/shard-key.ts'

/** A contract on a chain that `config.json` names. */
export interface Place {
  chainId: number
  address: string
}

export interface Settings {
  config: Config
  /** The public folder of result files. */
  out: string
  /** The private folder of everything else. */
  state: string
  spaces: Place[]
  governors: Place[]
  links: string[]
  /** The members' key of a protected shard. */
  shardKey?: string
  witness?: Wallet
  /** `budgets` is by chain id, in base units of the chain's coin. */
  committer?: { wallet: Wallet; budgets: Map<number, bigint> }
}

export interface Flags {
  out: string
  state?: string
  space?: string[]
  governor?: string[]
  'fee-budget'?: string
  links: string[]
}

type Environment = Record<string, string | undefined>

const words = (text = ''): string[] => text.split(/[\s,]+/).filter((word) => word !== '')

/** No error repeats a setting's value, which may be a key that was pasted in the wrong place. */
function readPlace(what: string, text: string, { chains }: Config): Place {
  const [, chain, address] = /^(\d{1,15}):(.*)$/.exec(text) ?? []
  if (!chain || !address) throw new Error(`${what} must be a chain id, a colon and an address, such as 1:0x6B17….`)
  if (!chains.some(({ id }) => id === Number(chain)))
    throw new Error(`${what} is on chain ${chain}, which the configuration lacks.`)
  try {
    return { chainId: Number(chain), address: parseAddress(address) }
  } catch (cause) {
    throw new Error(`${what} has a bad address. ${(cause as Error).message}`, { cause })
  }
}

function readKey(env: Environment, name: string): Wallet | undefined {
  const text = env[name]?.trim()
  if (!text) return undefined
  try {
    return new Wallet(`0x${text.replace(/^0x/, '')}`)
  } catch {
    throw new Error(`${name} must be a private key: 64 hexadecimal digits, with or without 0x.`)
  }
}

function readShardKey(env: Environment, { waku }: Config): string | undefined {
  if (!waku.shardPublicKey) return undefined
  try {
    return parseShardKey(env.HUSTINGS_MEMBER_KEY ?? '', waku.shardPublicKey)
  } catch (cause) {
    throw new Error('These nodes relay only what members send. Set HUSTINGS_MEMBER_KEY to their members’ key.', {
      cause,
    })
  }
}

function readCommitter(budget: string | undefined, env: Environment, { chains }: Config): Settings['committer'] {
  const wallet = readKey(env, 'HUSTINGS_COMMIT_KEY')
  if (!wallet && !budget) return undefined
  if (!wallet) throw new Error('A fee budget needs a funded key in HUSTINGS_COMMIT_KEY.')
  if (!budget) throw new Error('HUSTINGS_COMMIT_KEY needs a limit on what it may spend, such as --fee-budget 0.05.')
  if (!/^\d{1,12}(\.\d{1,36})?$/.test(budget))
    throw new Error('The fee budget must be a plain amount of the chain’s coin, such as 0.05.')
  return {
    wallet,
    budgets: new Map(chains.map(({ id, currency }) => [id, parseAmount(budget, currency.decimals, '.')])),
  }
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}

/** Throws an error that names the setting at fault. */
export function readSettings(config: Config, flags: Flags, env: Environment): Settings {
  const out = resolve(flags.out)
  const state = resolve(flags.state ?? '.hustings-keeper')
  if (isWithin(out, state)) {
    throw new Error(
      'The state folder holds private polls’ keys, so it cannot be inside --out. Name another with --state.',
    )
  }
  const places = (what: string, given: string[] = [], listed?: string): Place[] =>
    [...given, ...words(listed)].map((text, index) => readPlace(`${what} ${index + 1}`, text, config))
  const spaces = places('Space', flags.space, env.HUSTINGS_SPACES)
  const governors = places('Governor', flags.governor, env.HUSTINGS_GOVERNORS)
  const links = [...flags.links, ...words(env.HUSTINGS_LINKS)]
  if (spaces.length + governors.length + links.length === 0) {
    spaces.push(...config.chains.flatMap(({ id, tokens = [] }) => tokens.map((address) => ({ chainId: id, address }))))
    if (spaces.length === 0) throw new Error('There is nothing to keep. Give a link, or --space CHAIN:TOKEN.')
  }
  const witness = readKey(env, 'HUSTINGS_WITNESS_KEY')
  const committer = readCommitter((flags['fee-budget'] ?? env.HUSTINGS_FEE_BUDGET)?.trim(), env, config)
  return { config, out, state, spaces, governors, links, shardKey: readShardKey(env, config), witness, committer }
}
