import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { amountToInput } from '../../chain/amount.ts'
import { setChains } from '../../chain/chains.ts'
import { availableActions, readAction } from './token-actions.ts'
import { parseSpace, spacePath } from '../paths.ts'
import { maxSupply, readTokenForm, type TokenForm } from './token-form.ts'

const runs = { seed: 3, numRuns: 300 }
const [me, other, contract] = ['1', '2', '3'].map((digit) => `0x${digit.repeat(40)}`)

describe('the form of a new token', () => {
  const form: TokenForm = {
    name: ' Garden  Club ',
    symbol: 'GC',
    decimals: '2',
    supply: '1 000,5',
    minting: 'fixed',
    cap: '7',
  }

  test('reads amounts as people write them, and drops the cap of a fixed supply', () => {
    const settings = { name: 'Garden Club', symbol: 'GC', decimals: 2, supply: 100_050n, mintable: false, cap: 0n }
    expect(readTokenForm(form)).toEqual({ settings, errors: {} })
  })

  test.each([
    [{ name: ' ' }, 'name', 'Enter a name'],
    [{ name: 'a\u202eb' }, 'name', 'invisible'],
    [{ symbol: '\u200b' }, 'symbol', 'invisible'],
    [{ symbol: 'US\u200dDC' }, 'symbol', 'invisible'],
    [{ symbol: 'TWELVELETTER' }, 'symbol', 'at most 11'],
    [{ decimals: '37' }, 'decimals', '0 to 36'],
    [{ decimals: '' }, 'decimals', '0 to 36'],
    [{ supply: '0' }, 'supply', 'above 0'],
    [{ supply: '1,000' }, 'supply', 'two ways'],
    [{ minting: 'mintable' }, 'cap', 'below the supply'],
    [{ minting: 'mintable', supply: '0', cap: '0' }, 'cap', 'leave it empty'],
  ])('refuses %j', (change, field, message) => {
    expect(readTokenForm({ ...form, ...change })).toEqual({ errors: { [field]: expect.stringContaining(message) } })
  })

  test('takes a supply exactly when a checkpoint can hold it', async () => {
    const near = fc.bigInt({ min: maxSupply - 3n, max: maxSupply + 3n })
    const property = fc.property(near, fc.integer({ min: 0, max: 36 }), (supply, decimals) => {
      const { settings } = readTokenForm({
        ...form,
        decimals: String(decimals),
        supply: amountToInput(supply, decimals),
      })
      expect(settings?.supply).toBe(supply < 2n ** 208n ? supply : undefined)
    })
    await fc.assert(property, runs)
  })
})

describe('an action', () => {
  const token = { chainId: 1, address: contract, symbol: 'T', decimals: 2, kind: 'erc20', hasCheckpoints: true }
  const position = { token, supply: { total: 900n, rules: { cap: 1000n, minter: me } }, holding: { balance: 500n } }

  test('is taken exactly when the balance, or the room under the cap, covers it', async () => {
    const limits = { transfer: 500n, burn: 500n, mint: 100n }
    const property = fc.property(
      fc.constantFrom(...Object.keys(limits)),
      fc.bigInt({ min: 0n, max: 600n }),
      (kind, amount) => {
        const { action } = readAction(kind, { account: other, amount: amountToInput(amount, 2) }, position)
        expect(action?.amount).toBe(amount > 0n && amount <= limits[kind] ? amount : undefined)
      },
    )
    await fc.assert(property, runs)
  })

  test.each(['transfer', 'delegate', 'approve', 'mint'])('to %s needs an account that somebody can own', (kind) => {
    const read = (account?: string) => readAction(kind, { account, amount: '1' }, position).action?.account
    expect([other, undefined, contract, `0x${'0'.repeat(40)}`].map(read)).toEqual([
      other,
      undefined,
      undefined,
      undefined,
    ])
  })

  test('is offered only where the token has it', () => {
    expect(availableActions(position, me)).toEqual(['transfer', 'delegate', 'approve', 'mint', 'burn'])
    expect(availableActions(position, other)).not.toContain('mint')
    expect(availableActions({ ...position, supply: {} }, me)).toEqual(['transfer', 'delegate', 'approve'])
    expect(availableActions({ ...position, supply: {}, token: { ...token, kind: 'erc721' } }, me)).toEqual(['delegate'])
  })
})

test('a link names a known chain and an address, or is refused', () => {
  setChains([{ id: 10, name: 'Ten', rpcs: [], currency: { name: 'Ether', symbol: 'ETH', decimals: 18 } }])
  expect(spacePath(parseSpace('10', `0x${'AB'.repeat(20)}`))).toBe(`/space/10/0x${'ab'.repeat(20)}`)
  for (const chain of ['0xa', '1e1', '010', '', '11']) expect(() => parseSpace(chain, me)).toThrow(/chain/)
  expect(() => parseSpace('10', 'name.eth')).toThrow('An address is')
})
