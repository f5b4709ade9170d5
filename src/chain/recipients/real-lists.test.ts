import { getAddress, id } from 'ethers'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { RecipientsError } from './error.ts'
import { parseList, parseRecipients } from './parse.ts'

const [A, B, C, club, other] = [1, 2, 3, 4, 5].map((seed) => getAddress(id(String(seed)).slice(0, 42)))
const paying = {
  chainId: 1,
  chainName: 'Main',
  token: { address: club.toLowerCase(), symbol: 'CLUB', name: 'Garden Club' },
}
const parse = (text, options = {}, decimals = 2) =>
  parseRecipients(Buffer.from(text), decimals, { ...paying, ...options })
const parseBare = (text) => parseRecipients(Buffer.from(text), 2)
const clean = [
  { address: A, amount: 100_00n },
  { address: B, amount: 50n },
]

function refusal(text, options = {}) {
  try {
    parse(text, options)
  } catch (error) {
    return error
  }
  throw new Error('The list was read.')
}

describe('a list that names its asset', () => {
  const safe = 'token_type,token_address,receiver,amount,id\n'
  const mixed = [
    [`${safe}erc20,${club},${A},100,\nerc20,${other},${B},2500,\nnative,,${C},0.5,`, 3],
    [`${safe}erc20,${club},${A},100,\nnative,,${C},0.5,`, 3],
    [`${safe}native,,${A},1,`, 2],
    [`${safe}nft,${club},${A},1,7`, 2],
    [`token_address,receiver,amount\n${club},${A},100\n,${B},1`, 3],
    [`token_address,receiver,amount\n,${B},1`, 2],
    [`token,to,amount\n0x${'e'.repeat(40)},${B},1`, 2],
    [`Wallet;Amount;Currency\n${A};100;CLUB\n${B};5;FOO`, 3],
    [`address,tokenId,amount\n${A},7,1`, 2],
    [`${A},100,CLUB\n${B},5,USDC`, 2],
    [`native,,${A},1`, 1],
    [`${A}\t1\tETH`, 1],
  ]
  test.each(mixed)('is refused at the first row for another, even if the token is not given: case %#', (text, row) => {
    for (const read of [parse, parseBare]) expect(() => read(text)).toThrow(`Row ${row}: This row is for another token`)
  })

  test.each([
    [`${safe}erc20,${other},${A},100,\nerc20,${club},${B},5,`, 2],
    [`Contract,Recipient,Amount\n${other},${A},1`, 2],
    [`Token,Address,Amount\nFOO,${A},1`, 2],
    [`address,amount,symbol\n${A},1,usdc`, 2],
    [`Asset,To,Quantity\nUSD Coin,${A},1`, 2],
    [`地址,数量,币种\n${A},1,USDT`, 2],
    [`address,amount,paid in\n${A},1,DAI`, 2],
    [`token address,symbol,receiver,amount\n${other},CLUB,${A},1`, 2],
    [`address,Amount (FOO)\n${A},1`, 2],
    [`address,usdc_amount\n${A},1`, 2],
    [`address,ETH\n${A},1`, 2],
    [`${A},1,FOO`, 1],
    [`FOO,${A},1\nFOO,${B},2`, 1],
    [`${A} 100 CLUB\n${B} 5 USDC`, 2],
    [`${A},FOO 5`, 1],
    [`address,CLUB\n${A},1\naddress,USDC\n${B},2`, 4],
    [`CLUB:\n${A} 1\n\nUSDC:\n${B} 2`, 5],
  ])('is refused where it is wholly or first for another: case %#', (text, row) => {
    expect(() => parse(text)).toThrow(`Row ${row}: This row is for another token`)
  })

  test.each([
    `${safe}erc20,${club},${A},100,\nerc20,${club.toLowerCase()},${B},0.5,`,
    `token,address,amount\nCLUB,${A},100\nGarden Club,${B},0.5`,
    `token address,token name,receiver,amount\n${club},Old Name,${A},100\neth:${club},Old Name,${B},0.5`,
    `address,Amount (CLUB)\n${A},100\n${B},0.5`,
    `ADDRESS,TOTAL AMOUNT\n${A},100\n${B},0.5`,
    `address,amount,status,fee currency\n${A},100,PAID,ETH\n${B},0.5,PAID,ETH`,
    `address,amount,is_contract,token value\n${A},100,false,$9\n${B},0.5,true,$1`,
    `Dai,${A},100\nPol,${B},0.5`,
    `${A} 100 CLUB\n${B} 0.5club`,
    `${A},$CLUB 100\n${B},0.5 $CLUB`,
    `${A}\t100\tCLUB\n${B}\t0,5\tCLUB`,
  ])('is read where it is this token: case %#', (text) => expect(parse(text)).toEqual(clean))

  test('does not take a multiplier, a digit or half an amount for the symbol', () => {
    expect(() => parse(`${A} 5k`, { token: { symbol: 'K' } })).toThrow('not a number')
    expect(() => parse(`${A} 1001INCH`, { token: { symbol: '1INCH' } })).toThrow(RecipientsError)
    expect(parse(`${A} 100 1INCH`, { token: { symbol: '1INCH' } })).toEqual([clean[0]])
    for (const read of [parse, parseBare]) expect(() => read(`address,amount\n${A},1,000 CLUB`)).toThrow('quotes')
  })
})

describe('separators', () => {
  test.each([...'，、､﹐﹑،՝፣᠂；؛\u037e፤：＝｜'])('%s separates', (mark) => {
    for (const gap of [mark, `${mark} `, ` ${mark}`]) {
      expect(parseBare(`${A}${gap}100\n${B}${gap}0.5`)).toEqual(clean)
      expect(parseBare(`地址${gap}数量\n${A}${gap}100\n${B}${gap}0.5`)).toEqual(clean)
      expect(parseBare(`${A} 100\n${B}${gap}0.5`)).toEqual(clean)
    }
  })

  test('an amount keeps its own marks', () => {
    expect(parse(`${A}，1,250.5\n${B}，2`).map(({ amount }) => amount)).toEqual([1250_50n, 200n])
    expect(parse(`${A} 1，250.5\n${B} 2，`).map(({ amount }) => amount)).toEqual([1250_50n, 200n])
  })

  test.each([
    `${A}，1，000`,
    `地址，数量\n${A}，1，000\n${B}，1,250.5`,
    `${A} 1，5`,
    `${A},，50`,
    `${A};,50`,
    `${A}.50`,
  ])('refuses %s', (text) => expect(() => parse(text)).toThrow(RecipientsError))

  test('no punctuation of any script, straight after an address, makes 50 a fraction', () => {
    const marks = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).filter((char) =>
      /[\p{P}\p{S}\p{Z}]/u.test(char),
    )
    const misread = marks.filter((mark) => {
      try {
        return parse(`${A}${mark}50`)[0].amount !== 50_00n
      } catch (error) {
        return !(error instanceof RecipientsError)
      }
    })
    expect([marks.length > 4000, misread]).toEqual([true, []])
  })
})

describe('a chain’s prefix', () => {
  const forms = (prefix) => [
    `${prefix}${A},100\n${B},0.5`,
    `address,amount\n${prefix}${A},100\n${prefix}${B},0.5`,
    `${prefix}${A} 100\n${prefix}${B} 0.5`,
    `Ann ${prefix}${A} = 100\nBob ${B} = 0.5`,
    `100;${prefix}${A}\n0.5;${prefix}${B}`,
  ]
  test.each(['eth:', 'ETH:', 'eth: ', 'eth：', 'eip155:1:', 'ethereum:'])('%s is read on Ethereum only', (prefix) => {
    for (const text of forms(prefix)) {
      expect(parse(text)).toEqual(clean)
      expect(() => parse(text, { chainId: 10 })).toThrow(/^Row \d: .* is on another chain/)
      expect(() => parseBare(text)).toThrow(/^Row \d: .* may name another chain/)
    }
  })

  test.each(['oeth:', 'Polygon:', 'arb1: ', 'eip155:137:', 'zora:'])('%s is refused on Ethereum', (prefix) => {
    for (const text of forms(prefix)) expect(() => parse(text)).toThrow(/^Row \d: .*another chain/)
  })

  test('a label is no prefix, and a chain after the address or in a column is one', () => {
    expect(parse(`Ann:${A} 100\nbob: ${B} 0.5`)).toEqual(clean)
    expect(() => parse(`ethereum:${A}@8453 1`)).toThrow('another chain')
    expect(parse(`network,address,amount\nEthereum,${A},100\nMain,${B},0.5`)).toEqual(clean)
    expect(() => parse(`chainId,address,amount\n1,${A},100\n137,${B},0.5`)).toThrow(
      'Row 3: This row is for another chain',
    )
    expect(() => parse(`${A},100,polygon`)).toThrow('Row 1: This row is for another chain')
  })
})

describe('scientific notation', () => {
  const column = (...amounts) =>
    `"HolderAddress","Balance"\n${amounts.map((amount) => `"${A}","${amount}"`).join('\n')}`
  test.each([
    [
      ['4.2E+6', '2500.75'],
      [4_200_000_00n, 2500_75n],
    ],
    [
      ['1.5E+12', '4.25e+6', '1E+3', '2500.75'],
      [1_500_000_000_000_00n, 4_250_000_00n, 1000_00n, 2500_75n],
    ],
    [
      ['1E+12', '1234567890123456789.25'],
      [10n ** 14n, 1234567890123456789_25n],
    ],
  ])('is read in %j', (amounts, values) => {
    expect(parseBare(column(...amounts)).map(({ amount }) => amount)).toEqual(values)
  })

  test.each([
    [['4.2E+6']],
    [['4.2E+6', '2.5E+3']],
    [['4.2E+6', '25']],
    [['4.2E+06', '2500.75']],
    [['4.20E+6', '2500.75']],
    [['1.23457E+11', '2500.75']],
    [['1E+18', '123456789.75']],
  ])('is refused in %j', (amounts) => expect(() => parseBare(column(...amounts))).toThrow(/^Row 2: .*rounded/))
})

describe('ENS names', () => {
  const family = '👨‍👩‍👧.eth'
  const names = new Map([
    ['ann.eth', A],
    ['Bob.eth', B],
    ['bob.xyz', B],
    [family, B],
    ['7.eth', A],
  ])
  test.each([
    `ann.eth 100\nBob.eth 0.5`,
    `ann.eth,100\n${B},0.5`,
    `${A},100\nbob.xyz,0.5`,
    `ann.eth，100\n${family}，0.5`,
    `7.eth = 100\n# carol.eth = 9\nBob.eth = 0,5`,
    `name,wallet,amount\nAnn,ann.eth,100\nBob,${B},0.5`,
    `token_address,receiver,amount\n${club},ann.eth,100\n${club},Bob.eth,0.5`,
    `ens,address,amount\nzoe.eth,${A},100\n,${B},0.5`,
    `zoe.eth ${A} 100\nyan.eth ${B} 0.5`,
  ])('are read in case %#', (text) => expect(parse(text, { names })).toEqual(clean))

  test('are asked for with their rows, and kept for the preview', () => {
    const text = `address,amount\nann.eth,1\n${B},2`
    expect(refusal(text).question).toEqual({ kind: 'names', names: [{ name: 'ann.eth', row: 2 }] })
    expect(parseList(Buffer.from(text), 0, { names }).recipients[0]).toEqual({
      address: A,
      amount: 1n,
      row: 2,
      name: 'ann.eth',
    })
  })

  test('are never lost, or read in a guessed code page', () => {
    expect(() => parse(`${A} 1\nbob.xyz 2\n${C} 3`)).toThrow(/^Row 2/)
    expect(() => parse(`bob.xyz 2\n${C} 3`)).toThrow(/^Row 1/)
    expect(() => parse(`bob.xyz,2\n${C},3`)).toThrow(/^Row 1/)
    expect(() => parseRecipients(Buffer.from('zoé.eth;1', 'latin1'), 0)).toThrow('UTF-8')
  })
})

describe('a list of addresses only', () => {
  test.each([
    `${A}\n${B}`,
    `address\r\n${A},\r\n${B},`,
    `${A}, ${B}`,
    `1. ${A}\n2. ${B}`,
    `${A},Ann\n${B},Bob2`,
    `#,Name,Wallet\n4,Ann,${A}\n9,Bob,${B}`,
    `address,amount\n${A},\n${B},`,
  ])('asks for one amount: case %#', (text) => {
    expect(refusal(text).question).toEqual({ kind: 'amountForAll', recipients: 2 })
    expect(parse(text, { amountForAll: 7n })).toEqual([A, B].map((address) => ({ address, amount: 7n })))
  })

  test('is not one that has some amounts, or amounts in another unit', () => {
    expect(parse(`${A},100\n${B},0.5`, { amountForAll: 7n })).toEqual(clean)
    for (const text of [`${A},5\n${B}`, `${A},$5`, `address,wei\n${A},5`]) {
      expect(refusal(text, { amountForAll: 7n })).toMatchObject({ name: 'RecipientsError', question: undefined })
    }
  })
})

test('an ambiguous amount asks for its reading, which never overrules the column', () => {
  const text = `${A} 12.345\n${B} 7`
  const readings = [
    { mark: '.', amount: '12.345' },
    { mark: ',', amount: '12345' },
  ]
  expect(refusal(text).question).toEqual({ kind: 'decimalMark', written: '12.345', readings })
  expect(parse(text, { decimalMark: '.' }, 3)[0].amount).toBe(12_345n)
  expect(parse(text, { decimalMark: ',' }, 3)[0].amount).toBe(12_345_000n)
  expect(parse(`${text},5`, { decimalMark: '.' }, 3)[0].amount).toBe(12_345_000n)
})

test('amounts that are too fine are rounded down only when asked, and the difference is exact', async () => {
  const thirds = `${A} 33.3333333333333\n${B} 1\n${C} 0.005`
  expect(refusal(thirds).question).toEqual({ kind: 'roundDown', rows: 2, difference: '0.0083333333333' })
  const property = fc.property(fc.array(fc.nat(10 ** 9), { minLength: 1 }), (millionths) => {
    const text = millionths.map((value) => `${A};${(value / 1e6).toFixed(6)}`).join('\n')
    const { recipients, rounding } = parseList(Buffer.from(text), 2, { roundDown: true })
    expect(recipients.map(({ amount }) => amount)).toEqual(millionths.map((value) => BigInt(value) / 10_000n))
    const lost = millionths.reduce((sum, value) => sum + (value % 10_000), 0)
    expect(Math.round(Number(rounding?.difference ?? 0) * 1e6)).toBe(lost)
  })
  await fc.assert(property, { seed: 1 })
})

test('whatever the pieces and the options, a list is refused or pays only what it names', async () => {
  const words = [
    'ann.eth',
    'eth:',
    'oeth:',
    'token',
    'receiver',
    'amount',
    'chain',
    'CLUB',
    'native',
    '1',
    '2.5',
    '1.234',
    '4E+6',
  ]
  const piece = fc.constantFrom(A, B, ...words, ...'",;\t \n\n，：@')
  const options = fc.record(
    { amountForAll: fc.constant(1n), decimalMark: fc.constantFrom('.', ','), roundDown: fc.boolean() },
    { requiredKeys: [] },
  )
  const property = fc.property(fc.array(piece, { size: 'medium' }), options, (pieces, options) => {
    try {
      const list = parse(pieces.join(''), { ...options, names: new Map([['ann.eth', A]]) })
      return list.length > 0 && list.every(({ address, amount }) => [A, B].includes(address) && amount >= 0n)
    } catch (error) {
      return error instanceof RecipientsError
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 5000 })
})
