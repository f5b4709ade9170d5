import { createRequire } from 'node:module'
import { concat, Contract, hexlify, id as hash, TypedDataEncoder, ZeroAddress } from 'ethers'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ballotTypedData, batchLimits, encodeCommit, type SignedBallot } from './ballots.ts'
import * as HostileWallet from './generated/HostileWallet.ts'
import * as OwnedWallet from './generated/OwnedWallet.ts'
import { commit, totals } from './testing/commit.ts'
import { startEvm, type Evm } from './testing/evm.ts'
import { AGAINST, eventsOf, FOR, keyOf, mined, onVersion, propose, refusal, signBallot } from './testing/spaces.ts'

const habits = ['Accept', 'Revert', 'BurnGas', 'ReturnBomb', 'ShortAnswer', 'WrongAnswer', 'Reenter', 'AcceptSlowly']
const power = 2n ** 100n
const crowd = Array.from({ length: batchLimits.ballots }, (_, index) => keyOf(index))
const [ann, ben] = crowd
describe.each([1, 2] as const)('version %i', (version) => {
  const { createSpace, deployContracts } = onVersion(version)
  let evm: Evm
  let token: Contract
  let governor: Contract
  beforeAll(async () => {
    evm = await startEvm()
    ;({ token, governor } = await createSpace(evm, { supply: power * 1000n }))
    const { distributor } = await deployContracts(evm)
    await mined(token.approve(distributor, power * 1000n))
    await mined(
      distributor.distribute(
        token,
        hash('crowd'),
        crowd.map(({ address }) => address),
        crowd.map(() => power),
      ),
    )
  })
  afterAll(() => evm.stop())

  async function funded<T>(wallet: T | Promise<T>): Promise<T> {
    await mined(token.transfer(await wallet, power))
    return wallet
  }

  const hostile = (habit: string) => funded(evm.deploy(HostileWallet, habits.indexOf(habit)))
  const ballotOf = (wallet: Contract, signature = '0x'): SignedBallot => ({
    voter: wallet.target,
    support: AGAINST,
    amount: power,
    signature,
  })

  /** The node's own estimate, with no margin. */
  const leastGas = async (id: bigint, ballots: SignedBallot[]) =>
    BigInt(
      await evm.provider.send('eth_estimateGas', [
        { from: evm.wallets[0].address, to: governor.target, data: encodeCommit(id, ballots) },
      ]),
    )

  test('a real Safe votes with two of its three owners, and not with one', async () => {
    const artifact = (path: string) =>
      createRequire(import.meta.url)(`@safe-global/safe-contracts/build/artifacts/contracts/${path}.json`)
    const singleton = await evm.deploy(artifact('Safe.sol/Safe'))
    const handler = await evm.deploy(artifact('handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler'))
    const proxy = await evm.deploy(artifact('proxies/SafeProxy.sol/SafeProxy'), singleton)
    const safe = await funded(new Contract(proxy.target, singleton.interface, evm.wallets[0]))
    const owners = ['a', 'b', 'c'].map(keyOf).sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1))
    await mined(safe.setup(owners, 2, ZeroAddress, '0x', handler, ZeroAddress, 0, ZeroAddress))

    const { id, scope } = await propose(evm, governor)
    const { domain, types, message } = ballotTypedData(scope, ballotOf(safe))
    const signatures = await Promise.all(
      owners.map((owner) =>
        owner.signTypedData(
          { chainId: scope.chainId, verifyingContract: safe.target },
          { SafeMessage: [{ name: 'message', type: 'bytes' }] },
          { message: TypedDataEncoder.hash(domain, types, message) },
        ),
      ),
    )
    const [alone, together] = [1, 2].map((count) => ballotOf(safe, concat(signatures.slice(0, count))))
    expect(await commit(governor, id, [alone, together, together])).toEqual(['BadSignature', 'Counted', 'AlreadyVoted'])
    expect(await totals(governor, id)).toEqual([power, 0n, 0n])
  })

  test('an EIP-7702 account votes with its key whatever its code does, or through its code', async () => {
    const [byKey, byCode] = [
      await funded(keyOf('key').connect(evm.provider)),
      await funded(keyOf('code').connect(evm.provider)),
    ]
    const authorizationList = [
      await byKey.authorize({ address: token.target }),
      await byCode.authorize({ address: (await evm.deploy(OwnedWallet, ZeroAddress)).target }),
    ]
    const data = new Contract(ZeroAddress, OwnedWallet.abi).interface.encodeFunctionData('setOwner', [ann.address])
    await mined(evm.wallets[0].sendTransaction({ type: 4, to: byCode, data, authorizationList, gasLimit: 500_000 }))
    expect(await evm.provider.getCode(byKey)).toBe(concat(['0xef0100', token.target]))

    const { id, scope } = await propose(evm, governor)
    const ballots = [await signBallot(byKey, scope, FOR, 1n), await signBallot(ann, scope, FOR, 2n, byCode.address)]
    expect(await commit(governor, id, ballots)).toEqual(['Counted', 'Counted'])
  })

  test('a ballot for one wallet does not count for another with the same owner', async () => {
    const [one, two] = [await funded(evm.deploy(OwnedWallet, ann)), await funded(evm.deploy(OwnedWallet, ann))]
    const { id, scope } = await propose(evm, governor)
    const ballot = await signBallot(ann, scope, FOR, 1n, one.target)
    expect(await commit(governor, id, [{ ...ballot, voter: two.target }, ballot])).toEqual(['BadSignature', 'Counted'])
  })

  test.each(['Revert', 'BurnGas', 'ReturnBomb', 'ShortAnswer', 'WrongAnswer', 'Reenter'])(
    'a wallet with the habit %s is skipped, and the ballots around it count',
    async (habit) => {
      const [bad, good] = [await hostile(habit), await hostile('AcceptSlowly')]
      const { id, scope } = await propose(evm, governor)
      const inner = governor.interface.encodeFunctionData('castVoteWithAmount', [id, AGAINST, 1])
      const ballots = [
        await signBallot(ann, scope, FOR, 1n),
        ballotOf(bad, inner),
        ballotOf(good),
        await signBallot(ben, scope, FOR, 2n),
      ]
      const gasLimit = await leastGas(id, ballots)
      expect(gasLimit).toBeLessThan(version === 1 ? 1_600_000 : 2_700_000)
      expect(await commit(governor, id, ballots, { gasLimit })).toEqual([
        'Counted',
        'BadSignature',
        'Counted',
        'Counted',
      ])
      expect(await totals(governor, id)).toEqual([power, 3n, 0n])
    },
  )

  test('a signature over 4,096 bytes is not put to the wallet', async () => {
    const wallet = await hostile('Accept')
    const { id } = await propose(evm, governor)
    const ballots = [4097, 4096].map((size) => ballotOf(wallet, hexlify(new Uint8Array(size))))
    expect(await commit(governor, id, ballots)).toEqual(['BadSignature', 'Counted'])
  })

  test('no gas limit makes a commit succeed while it skips a good ballot', async () => {
    const wallet = await hostile('AcceptSlowly')
    const { id, scope } = await propose(evm, governor)
    const ballots = [await signBallot(ann, scope, FOR, 1n), ballotOf(wallet)]
    const results = new Set()
    for (let gasLimit = 40_000; gasLimit < version * 1_000_000; gasLimit += version * 8000) {
      results.add(await governor.commitBallots.staticCall(id, ballots, { gasLimit }).then(String, () => 'reverted'))
    }
    expect([...results]).toEqual(['reverted', '0,0'])
    expect(await refusal(governor.commitBallots.staticCall(id, ballots, { gasLimit: 600_000 }))).toBe('NotEnoughGas')
  })

  test.each(['BurnGas', 'AcceptSlowly'])(
    'the largest batch fits a transaction and its estimate, though its wallets turn to %s afterwards',
    async (habit) => {
      const wallets = []
      for (let i = 0; i < batchLimits.contractWallets; i++) wallets.push(await hostile('Revert'))
      const { id, scope } = await propose(evm, governor)
      const plain = await Promise.all(crowd.slice(wallets.length).map((key) => signBallot(key, scope, FOR, power)))
      const ballots = [...wallets.map((wallet) => ballotOf(wallet, `0x${'ff'.repeat(4096)}`)), ...plain]
      const gasLimit = await leastGas(id, ballots)
      expect(gasLimit).toBeLessThan(16_777_216)
      for (const wallet of wallets) await mined(wallet.setHabit(habits.indexOf(habit)))
      const receipt = await mined(governor.commitBallots(id, ballots, { gasLimit }))
      expect(eventsOf(receipt, governor, 'VoteCast')).toHaveLength(habit === 'BurnGas' ? plain.length : ballots.length)
    },
  )

  test('a voter who gets in ahead of a batch does not spoil its estimate', async () => {
    const { id, scope } = await propose(evm, governor, { amount: 1n })
    const ballots = await Promise.all(crowd.map((key) => signBallot(key, scope, FOR, 1n)))
    const gasLimit = await leastGas(id, ballots)
    await commit(governor, id, ballots.slice(0, 1))
    await commit(governor, id, ballots, { gasLimit })
    expect(await totals(governor, id)).toEqual([0n, 101n, 0n])
  })
})
