import { Contract, getBytes, id, parseEther, type JsonRpcSigner } from 'ethers'
import { findOfficialGovernor } from '../chain/factory/official-governor.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { publicKeyOf, signStatement, signWithChatKey, type Signer } from '../chat/exports/rules.ts'
import {
  boardTopic,
  channelBoard,
  directoryBoard,
  spaceBoard,
  spaceKey,
  type Board,
} from '../community/protocol/board.ts'
import type { Declaration, Item } from '../community/protocol/items.ts'
import { signDeclaration, signPost } from '../community/protocol/signing.ts'
import { encodeBundle } from '../community/protocol/wire.ts'
import { calls } from '../community/registry/calls.ts'
import { readListings, readProfile } from '../community/registry/reads.ts'
import { newestFactory } from '../contracts/factories.ts'
import { abi as factoryAbi } from '../contracts/generated/SpaceFactory.ts'
import { mined, sampleGovernor, sampleToken } from './deploy.ts'
import type { Devnet } from './index.ts'
import { nodeNames } from './waku/pair.ts'

const sampleDescription =
  'A sample community. Look through its polls, join in under Channels, or endorse a space in its directory.'
const neighbours = [
  {
    name: 'Allotment Society',
    symbol: 'PLOT',
    description: 'A sample space for forty gardeners who share tools, water and a budget.',
  },
  { name: 'Open Maps Guild', symbol: 'MAPS', description: 'A sample space that funds surveys of footpaths.' },
]
const comments = [
  'Welcome! This is a sample thread. Anyone can read it, and holders can write.',
  'Does commenting cost anything?',
  'No. Your wallet signs once, and your chat key signs the rest.',
]

async function describe(
  space: TokenRef,
  admin: JsonRpcSigner,
  description: string,
  channels: string[] = [],
): Promise<void> {
  const profile = await readProfile(space)
  if (profile.saved) return
  const details = { description, links: [], channels, minPower: 0n, authors: [] }
  await mined(admin.sendTransaction(calls.setProfile(space, profile, details, '0x')))
}

async function addNeighbours(chainId: number, creator: JsonRpcSigner): Promise<TokenRef[]> {
  const factory = new Contract(newestFactory.address, factoryAbi, creator)
  const spaces: TokenRef[] = []
  for (const [index, { description, ...names }] of neighbours.entries()) {
    const find = async (): Promise<string | undefined> =>
      ((await factory.getFunction('spacesOf')(creator.address, index, 1)) as [{ token: string }[]])[0].at(0)?.token
    const token = { ...sampleToken, ...names, supply: parseEther('1000') }
    if (!(await find())) await mined(factory.getFunction('createSpace').send(token, sampleGovernor))
    spaces.push({ chainId, address: (await find())!.toLowerCase() })
    await describe(spaces[index]!, creator, description)
  }
  return spaces
}

/** A vote would take minutes, so the local chain lets us speak as the governor. Its balance is put back. */
async function list(spaces: TokenRef[], governor: string, { provider }: JsonRpcSigner): Promise<void> {
  const balance: unknown = await provider.send('eth_getBalance', [governor, 'latest'])
  await provider.send('anvil_impersonateAccount', [governor])
  for (const space of spaces) {
    const hash = (await provider.send('eth_sendTransaction', [
      { from: governor, ...calls.setListed(space, true) },
    ])) as string
    await mined(provider.getTransaction(hash).then((sent) => sent!))
  }
  await provider.send('anvil_stopImpersonatingAccount', [governor])
  await provider.send('anvil_setBalance', [governor, balance])
}

async function addMessages(
  devnet: Devnet,
  sample: TokenRef,
  featured: TokenRef,
  accounts: JsonRpcSigner[],
): Promise<void> {
  const { appName: app, chains } = devnet.config
  const general = channelBoard(sample, 'general')
  if ((await devnet.archive(nodeNames[0], boardTopic(app, general))).length > 0) return
  const date = Date.now() - 600_000
  const people = accounts.slice(0, 2).map((wallet): Signer & { account: string } => ({
    account: wallet.address.toLowerCase(),
    chainId: sample.chainId,
    sign: async ({ domain, types, message }) =>
      getBytes(await wallet.signTypedData(domain, types as Parameters<typeof wallet.signTypedData>[1], message)),
  }))
  async function publish(board: Board, item: Item): Promise<void> {
    const message = { contentTopic: boardTopic(app, board), payload: encodeBundle([item]), timestamp: item.date }
    for (const node of nodeNames) await devnet.inject(node, [message])
  }
  async function declare(board: Board, kind: Declaration['kind'], text: string): Promise<void> {
    await publish(
      board,
      await signDeclaration(app, board, { kind, text, account: people[0]!.account, date }, people[0]!),
    )
  }

  for (const [index, text] of comments.entries()) {
    const writer = people[index % 2]!
    const secret = id(`Hustings sample chat key ${writer.account}`)
    const binding = await signStatement(
      app,
      { account: writer.account, key: publicKeyOf(secret), date, revoked: false },
      writer,
    )
    const terms = { kind: 'text', text, target: '', date: date + index * 60_000 } as const
    await publish(
      general,
      signPost(app, general, terms, { binding, signPost: (post) => signWithChatKey(['post', post], secret) }),
    )
  }
  await declare(spaceBoard(sample), 'name', 'Sample delegate')
  await declare(
    spaceBoard(sample),
    'delegate',
    'A sample statement. I vote in every poll, and for an audit before any new spending.',
  )
  await declare(directoryBoard(sample, chains[0].directory!), 'endorse', spaceKey(featured))
}

/** Gives the sample space a profile, a thread and a directory of a few spaces. `creator` made the sample token. */
export async function addExampleCommunity(
  devnet: Devnet,
  creator: JsonRpcSigner,
  accounts: JsonRpcSigner[],
): Promise<void> {
  const [chain] = devnet.config.chains
  const sample = { chainId: chain.id, address: devnet.samples.token.toLowerCase() }
  const governor = (await findOfficialGovernor(chain.id, sample.address))!
  await describe(sample, creator, sampleDescription, ['general', 'ideas'])
  const spaces = await addNeighbours(chain.id, accounts.at(-1)!)
  if ((await readListings(chain.id, governor)).length === 0) await list([sample, ...spaces], governor, creator)
  // With rounds of a second, tokens from the faucet count at the next block.
  Object.assign(chain, { directory: governor, endorsementRoundSeconds: 1 })
  if (devnet.hasLocalNodes) await addMessages(devnet, sample, spaces[0]!, accounts)
}
