import { getAddress, id } from 'ethers'
import { expect, test } from 'vitest'
import { parseRecipients } from './parse.ts'

const [A, B, C, club, other] = [1, 2, 3, 4, 5].map((seed) => getAddress(id(String(seed)).slice(0, 42)))
const token = { address: club.toLowerCase(), symbol: 'CLUB', name: 'Garden Club' }
const parse = (text, options = {}) => parseRecipients(Buffer.from(text), 0, { chainId: 1, token, ...options })
const clean = [
  { address: A, amount: 5n },
  { address: B, amount: 6n },
]

test.each([
  `${A},5 ${B},6`,
  `${A};5${B};6`,
  `${A}\t5 ${B}\t6`,
  `${A},5 bob.eth,6`,
  `5,${A} 6,${B}`,
  `5;${A}6;${B}\n7;${C}`,
  `address,amount,note\n${A},5,thanks${B},6,welcome\n${C},7,`,
])('a row that has lost its line break is refused: case %#', (text) => {
  expect(() => parse(text)).toThrow(/^Row \d: There is more than one address/)
})

test.each([
  ...['tokenaddress', 'CONTRACTADDRESS', 'ERC-20', 'asset_id'].map((heading) => [
    `receiver,amount,${heading}\n${A},5,${other}`,
    2,
  ]),
  ...['tokensymbol', 'Amount currency', 'Token to send', 'coin_id', 'cryptocurrency', 'Paid in'].map((heading) => [
    `receiver,amount,${heading}\n${A},5,FOO`,
    2,
  ]),
  ...['usdcAmount', 'amountUSDC', 'Amount/USDC', 'amount-usdc', 'USDT数量', '数量（USDT）', 'Amount (rETH)', 'UNI'].map(
    (heading) => [`address,${heading}\n${A},5`, 2],
  ),
  ...['stETH', 'cbBTC', 'USDe', 'Ether', '(USDC)'].map((unit) => [`${A},5,${unit}`, 1]),
  [`address,amount,what\n${A},5,CLUB\n${B},6,FOO`, 3],
  [`receiver,amount,what\n${A},5,${club}\n${B},6,${other}`, 3],
  ...['mint', 'what', 'τόκεν'].map((heading) => [`receiver,amount,${heading}\n${A},5,${other}\n${B},6,${other}`, 2]),
  [`token_type  token_address  receiver  amount  id\nerc20  ${other}  ${A}  5`, 2],
  [`address,Amount (stCLUB)\n${A},5`, 2],
  [`Address Amount (USDC)\n${A} 5`, 2],
  [`Token: USDC\n${A},5`, 2],
  [`Token,FOO\naddress,amount\n${A},5`, 3],
  [`Token address,${other}\n\naddress,amount\n${A},5`, 4],
  [`Token: CLUB\n${A},5\nToken: FOO\n${B},6`, 4],
])('another token is noticed: case %#', (text, row) => {
  expect(() => parse(text)).toThrow(`Row ${row}: This row is for another token`)
})

test.each(['From', 'Sender', 'Safe', 'Paid by', 'Treasury wallet', 'Referrer'])(
  'one address in every row under "%s" is an account, not a token',
  (heading) => {
    expect(parse(`receiver,amount,${heading}\n${A},5,${C}\n${B},6,${C}`)).toEqual(clean)
  },
)

test.each([
  [`receiver,amount,Destination chain\n${A},5,Ethereum\n${B},6,Polygon`, 3],
  [`Network: Polygon\n${A},5`, 2],
  [`Chain ID,137\naddress,amount\n${A},5`, 3],
])('another chain is noticed: case %#', (text, row) => {
  expect(() => parse(text)).toThrow(`Row ${row}: This row is for another chain`)
})

test.each([
  ...['million', 'k', '%', 'wei', '€', 'usd'].flatMap((unit) => [`${A};5;${unit}`, `${A}  5  ${unit}`]),
  `${A},$,5`,
  ...['Amount (k)', 'Amount (000s)', 'amount in cents', 'amount (base units)', 'Betrag in Euro', '数量(万)'].map(
    (heading) => `address,${heading}\n${A},5`,
  ),
])('an amount in another unit is refused: case %#', (text) => expect(() => parse(text)).toThrow('in whole tokens'))

test.each([
  `address,amount,balance\n${A},5,70\naddress,balance,amount\n${B},90,6`,
  `address,amount\n${A},5\naddress,rank\n${B},90`,
])('later headings that move the amounts are refused: case %#', (text) => {
  expect(() => parse(text)).toThrow(/^Row 3: These headings/)
})

test('a column headed with the token’s symbol is a rival to "Value", and wins over another symbol', () => {
  expect(() => parse(`address,CLUB,Value\n${A},5,60`)).toThrow('could be “5” or “60”')
  expect(parse(`address,USDC,CLUB\n${A},50,5\n${B},60,6`)).toEqual(clean)
})

test('an amount that spills into a column of one-character notes is refused', () => {
  expect(() => parse(`地址，数量，备注\n${A}，1，500\n${B}，2，好`)).toThrow('Row 2: “1,500” may be one amount or two')
})

test('row numbers before the addresses are not paid', () => {
  const text = `1\t${A}\n2\t${B}\n3\t${C}`
  expect(() => parse(text)).toThrow('The amount is missing')
  expect(parse(text, { amountForAll: 7n }).map(({ amount }) => amount)).toEqual([7n, 7n, 7n])
  expect(parse(`amount\taddress\n${text}`).map(({ amount }) => amount)).toEqual([1n, 2n, 3n])
})

test.each([
  `Token: CLUB\nNetwork: Ethereum\n${A},5\n${B},6`,
  `Token address,${club}\naddress,amount\n${A},5\n${B},6`,
  `Token distribution: Q1\nAirdrop (DRAFT)\n${A},5\n${B},6`,
  `Token: ERC20\nETH address,clubAmount\n${A},5\n${B},6`,
  `Address Amount (CLUB)\n${A} 5\n${B} 6`,
  `token_type  token_address  receiver  amount  id\nerc20  ${club}  ${A}  5\nerc20  ${club}  ${B}  6`,
  `address,TOTAL\n${A},5\n${B},6`,
  `address,FINAL AMOUNT\n${A},5\n${B},6`,
  `address,CLUB,Amount\n${A},50,5\n${B},60,6`,
  `address,note,amount\n${A},in place of ${C},5\n${B},,6`,
  `${A},5,in place of ${C}\n${B},6`,
  `address,amount,initial\n${A},5,K\n${B},6,M`,
  `address,amount,social network\n${A},5,Farcaster\n${B},6,Lens`,
  `address,amount\n${A},5\nWallet,Tokens\n${B},6`,
])('a list that only looks like one of these is read: case %#', (text) => expect(parse(text)).toEqual(clean))

test('a symbol that contains a common one is still the token’s own', () => {
  for (const heading of ['vETH', 'vETH数量', 'Amount/vETH']) {
    expect(parse(`address,${heading}\n${A},5\n${B},6`, { token: { symbol: 'vETH' } })).toEqual(clean)
  }
})
