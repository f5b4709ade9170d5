import { Signature, ZeroAddress, type Contract, type Wallet } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startEvm, type Evm } from './testing/evm.ts'
import { keyOf, mined, onVersion, refusal, tick } from './testing/spaces.ts'

const most = 2n ** 208n - 1n
const never = 2n ** 64n
let evm: Evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

const fields = (list: string) =>
  list.split(', ').map((field) => ({ type: field.split(' ')[0], name: field.split(' ')[1] }))

async function sign(key: Wallet, token: Contract, types: object, message: object) {
  const domain = { name: 'Club', version: '1', chainId: 31337, verifyingContract: token.target }
  const { v, r, s } = Signature.from(await key.signTypedData(domain, types, message))
  return [v, r, s]
}

describe.each([1, 2] as const)('version %i', (version) => {
  const { createSpace } = onVersion(version)
  test('the name, symbol, decimals and supply are those that the creator chose', async () => {
    const { token } = await createSpace(evm, { name: 'Kör 合唱団', symbol: 'K♪', decimals: 6, supply: most })
    expect([await token.name(), await token.symbol(), await token.decimals()]).toEqual(['Kör 合唱団', 'K♪', 6n])
    expect(await token.balanceOf(evm.wallets[0])).toBe(most)
    expect(await token.CLOCK_MODE()).toBe('mode=timestamp')
    expect(await token.clock()).toBe(BigInt((await evm.provider.getBlock('latest'))!.timestamp))
  })

  test.each([
    [{ supply: most + 1n }, 'SupplyTooLarge'],
    [{ mintable: true, cap: most + 1n }, 'SupplyTooLarge'],
    [{ mintable: true, supply: most + 1n }, 'ERC20ExceededSafeSupply'],
    [{ mintable: true, cap: 999n }, 'ERC20ExceededSafeSupply'],
    [{ supply: 0n }, 'FixedSupplyIsZero'],
    [{ cap: 2000n }, 'CapWithoutMinting'],
    [{ name: '' }, 'EmptyNameOrSymbol'],
    [{ symbol: '' }, 'EmptyNameOrSymbol'],
  ])('settings %o are refused with %s', async (settings, error) => {
    expect(await refusal(createSpace(evm, settings))).toBe(error)
  })

  test('a fixed supply cannot be minted, even after a burn', async () => {
    const { token } = await createSpace(evm)
    await mined(token.burn(10))
    expect([await token.owner(), await token.totalSupply()]).toEqual([ZeroAddress, 990n])
    expect(await refusal(token.mint(evm.wallets[0], 1))).toBe('OwnableUnauthorizedAccount')
  })

  test('only the owner mints, up to the cap, until they give that up', async () => {
    const [owner, other] = evm.wallets
    const { token } = await createSpace(evm, { mintable: true, cap: 1500n })
    expect(await refusal(token.connect(other).mint(other, 1))).toBe('OwnableUnauthorizedAccount')
    await mined(token.mint(other, 500))
    expect(await refusal(token.mint(owner, 1))).toBe('ERC20ExceededSafeSupply')
    await mined(token.burn(1))
    await mined(token.renounceOwnership())
    expect(await refusal(token.mint(owner, 1))).toBe('OwnableUnauthorizedAccount')
  })

  test('holders have power at once, and may delegate it and take it back', async () => {
    const [holder, friend, delegate] = evm.wallets
    const { token } = await createSpace(evm)
    const powers = () => Promise.all([holder, friend, delegate].map((account) => token.getVotes(account)))
    const { blockNumber } = await mined(token.transfer(friend, 20))
    expect(await powers()).toEqual([980n, 20n, 0n])
    await tick(evm)
    await mined(token.delegate(delegate))
    expect(await powers()).toEqual([0n, 20n, 980n])
    await mined(token.delegate(holder))
    expect(await powers()).toEqual([980n, 20n, 0n])
    expect(await token.getPastVotes(friend, (await evm.provider.getBlock(blockNumber))!.timestamp)).toBe(20n)
  })

  test.each(['directly', 'by signature'])('delegating to zero %s takes power back and locks nothing', async (way) => {
    const [holder, other] = evm.wallets
    const { token } = await createSpace(evm)
    const Delegation = fields('address delegatee, uint256 nonce, uint256 expiry')
    for (const [nonce, delegatee] of [ZeroAddress, other.address, ZeroAddress].entries()) {
      const signature = await sign(holder, token, { Delegation }, { delegatee, nonce, expiry: never })
      await mined(
        way === 'directly'
          ? token.delegate(delegatee)
          : token.connect(other).delegateBySig(delegatee, nonce, never, ...signature),
      )
      expect(await token.getVotes(holder)).toBe(delegatee === ZeroAddress ? 1000n : 0n)
    }
    expect(await token.delegates(holder)).toBe(holder.address)
    await mined(token.transfer(other, 1000))
    expect(await Promise.all([holder, other, ZeroAddress].map((a) => token.getVotes(a)))).toEqual([0n, 1000n, 0n])
  })

  test('a permit works once, and only on its own token', async () => {
    const [{ token }, { token: twin }] = [await createSpace(evm), await createSpace(evm)]
    const [owner, spender] = [keyOf('permit'), evm.wallets[1].address]
    const Permit = fields('address owner, address spender, uint256 value, uint256 nonce, uint256 deadline')
    const signature = await sign(
      owner,
      token,
      { Permit },
      { owner: owner.address, spender, value: 7, nonce: 0, deadline: never },
    )
    const permit = [owner.address, spender, 7, never, ...signature]
    expect(await refusal(twin.permit(...permit))).toBe('ERC2612InvalidSigner')
    await mined(token.permit(...permit))
    expect(await token.allowance(owner, spender)).toBe(7n)
    expect(await refusal(token.permit(...permit))).toBe('ERC2612InvalidSigner')
  })

  test('total power equals supply through any transfers, mints, burns and delegations', async () => {
    const holders = evm.wallets.slice(0, 4)
    const step = fc.record({
      kind: fc.constantFrom('transfer', 'mint', 'burn', 'delegate', 'delegateToZero'),
      from: fc.nat(3),
      to: fc.nat(3),
      percent: fc.constantFrom(0n, 1n, 37n, 50n, 100n),
    })
    const property = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
      const { token } = await createSpace(evm, { mintable: true })
      const balances = [1000n, 0n, 0n, 0n]
      const delegates = [0, 1, 2, 3]
      const supply = () => balances.reduce((sum, balance) => sum + balance)
      const powers = () =>
        holders.map((_, i) => balances.reduce((sum, b, j) => (delegates[j] === i ? sum + b : sum), 0n))
      for (const { kind, from, to, percent } of steps) {
        const amount = kind === 'mint' ? percent * 10n : (balances[from] * percent) / 100n
        const own = token.connect(holders[from])
        if (kind === 'transfer') await mined(own.transfer(holders[to], amount))
        if (kind === 'mint') await mined(token.mint(holders[to], amount))
        if (kind === 'burn') await mined(own.burn(amount))
        if (kind === 'delegate') await mined(own.delegate(holders[to]))
        if (kind === 'delegateToZero') await mined(own.delegate(ZeroAddress))
        if (kind === 'transfer' || kind === 'burn') balances[from] -= amount
        if (kind === 'transfer' || kind === 'mint') balances[to] += amount
        if (kind.startsWith('delegate')) delegates[from] = kind === 'delegate' ? to : from
        const read = await Promise.all([token.totalSupply(), ...holders.map((holder) => token.getVotes(holder))])
        expect(read).toEqual([supply(), ...powers()])
      }
      await tick(evm)
      const past = (await token.clock()) - 1n
      const read = [token.getPastTotalSupply(past), ...holders.map((holder) => token.getPastVotes(holder, past))]
      expect(await Promise.all(read)).toEqual([supply(), ...powers()])
    })
    await fc.assert(property, { seed: 5805, numRuns: 10 })
  })
})
