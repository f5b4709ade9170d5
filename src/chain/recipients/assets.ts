// Whether the rows of a list are for the token and the chain that are being paid.
import { chainNamed } from '../chain-prefix.ts'
import { isAddress, isHexAddress, readAddress } from './address.ts'
import { isNumber } from './columns.ts'
import { RecipientsError, quote } from './error.ts'
import {
  addressRank,
  amountRank,
  isOtherUnit,
  mentionsChain,
  namesAsset,
  namesChain,
  namesOnlyAsset,
  namesParty,
  namesTokenId,
  namesTotal,
} from './headings.ts'
import type { Layout } from './layout.ts'
import type { ListOptions } from './options.ts'
import type { Table } from './rows.ts'

type Token = NonNullable<ListOptions['token']>

const fungibleKind = /^(erc|bep)[- ]?20$|^(token|fungible)$/i
const otherKind = /^(native|nft|erc[- ]?(721|1155))$|^native (coin|token|currency)$/i
/** Symbols that mark a column as one of assets, whatever its heading. Other symbols are known by their place. */
const commonSymbol = /^\$?(w?eth|ether|w?btc|usdc(\.e)?|usdt|usds|x?dai|eurc|gho|w?steth|bnb|matic|pol|avax|arb|op)$/i
const nativeSymbol = /^(eth|ether)$/i
/** Capitals, or the like of rETH and USDe. */
const symbolShape = /^\$?([A-Z][A-Z\d]{1,10}|[a-z]{1,3}[A-Z]{3,6}|[a-z]{0,3}(ETH|BTC|USD|EUR)[a-z]{1,2})(\.e)?$/

const plain = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/^\$|\p{Cf}/gu, '')
    .trim()
    .toLowerCase()

function isOwn(text: string, { symbol, name }: Token): boolean {
  return [symbol, name].some((own) => own !== undefined && plain(own) === plain(text))
}

/** Turns "100 CLUB", "100CLUB" and "$CLUB 100" into "100". */
export function withoutOwnSymbol(table: Table, { token }: ListOptions): Table {
  const symbol = token?.symbol?.trim()
  if (!symbol) return table
  const escaped = symbol.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
  // With no space, "5k" may be five thousand, and the digits of "1001INCH" may belong to either side.
  const gap = /^[\p{N}.,]|[\p{N}.,]$|^(k|m|b|mm|bn|[万萬千億亿])$/iu.test(symbol) ? ' ' : ' ?'
  const pattern = new RegExp(`^(?:\\$?${escaped}${gap}(.{1,400})|(.{1,400}?)${gap}\\$?${escaped})$`, 'iu')
  function strip(cell: string): string {
    const [, after, before] = pattern.exec(cell) ?? []
    const amount = after ?? before
    return amount !== undefined && isNumber(amount) ? amount : cell
  }
  return { ...table, rows: table.rows.map(({ number, cells }) => ({ number, cells: cells.map(strip) })) }
}

interface Column {
  index: number
  heading: string
  /** One for each entry. */
  cells: string[]
}

function otherColumns({ entries, header, addressColumn, amountColumn }: Layout): Column[] {
  const width = Math.max(header?.cells.length ?? 0, ...entries.map(({ cells }) => cells.length))
  return [...Array(width).keys()]
    .filter((index) => index !== addressColumn && index !== amountColumn)
    .map((index) => ({
      index,
      heading: header?.cells[index] ?? '',
      cells: entries.map(({ cells }) => cells[index] ?? ''),
    }))
}

/** The rows such as "Token: USDC" or "Network,Polygon", which speak for all the rows below them. */
function labelledValues({ captions, header }: Layout): { row: number; label: string; value: string }[] {
  return (header ? [header, ...captions] : captions).flatMap(({ number, cells }) => {
    const [label = '', value, ...rest] = cells.length === 1 ? cells[0]!.split(/[:：=]/) : cells
    return value === undefined || rest.length > 0 ? [] : [{ row: number, label, value: value.trim() }]
  })
}

function otherChain(name: string, row: number): RecipientsError {
  return new RecipientsError(`This row is for another chain, ${quote(name)}. Keep only the rows for this one.`, row)
}

export function refuseOtherChains(layout: Layout, { chainId, chainName }: ListOptions): void {
  const identify = (cell: string): number | string =>
    chainId !== undefined && plain(cell) === plain(chainName ?? '') ? chainId : (chainNamed(cell) ?? plain(cell))
  for (const { heading, cells } of otherColumns(layout)) {
    const filled = cells.filter((cell) => cell !== '')
    const isChainName = (cell: string): boolean =>
      !commonSymbol.test(cell) && !/^(\d|sep$)/i.test(cell) && !!chainNamed(cell)
    const showsChains = heading === '' ? filled.every(isChainName) : mentionsChain(heading) && filled.some(isChainName)
    if (filled.length === 0 || !(namesChain(heading) || showsChains)) continue
    const wanted = chainId ?? identify(filled[0]!)
    const at = cells.findIndex((cell) => cell !== '' && identify(cell) !== wanted)
    if (at >= 0) throw otherChain(cells[at]!, layout.entries[at]!.row)
  }
  if (chainId === undefined) return
  for (const { row, label, value } of labelledValues(layout)) {
    if (!namesChain(label) || chainNamed(value) === undefined || identify(value) === chainId) continue
    const below = layout.entries.find((entry) => entry.row > row)
    if (below) throw otherChain(value, below.row)
  }
}

/** "Dai", "Pol" and the token's own name may also be people's, unless they are all in one case. */
function isKnownAsset(cell: string, token: Token): boolean {
  const isOneCase = cell === cell.toUpperCase() || cell === cell.toLowerCase()
  if (otherKind.test(cell) || cell === token.symbol || (isOneCase && isOwn(cell, token))) return true
  if (cell.toLowerCase() === token.address?.toLowerCase()) return true
  return commonSymbol.test(cell.replace(/^\((.*)\)$/, '$1')) && !/^(Dai|Pol|Matic|Gho|Arb|Op)$/.test(cell)
}

function holdsAssets({ index, heading, cells }: Column, layout: Layout, token: Token): boolean {
  const filled = cells.filter((cell) => cell !== '')
  if (namesChain(heading) || /\b(fee|gas|price)/i.test(heading)) return false
  if (namesAsset(heading)) return true
  if (filled.length === 0) return false
  const isKnown = (cell: string): boolean => isKnownAsset(cell, token)
  const mayBeAsset = (cell: string): boolean =>
    isKnown(cell) || fungibleKind.test(cell) || symbolShape.test(cell) || isAddress(cell)
  const isOneValue = filled.length > 1 && new Set(filled).size === 1
  if (isOneValue && isHexAddress(filled[0]!) && heading !== '' && !namesParty(heading)) return true
  if (heading !== '') return filled.some(isKnown) && filled.every(mayBeAsset)
  // A second column of addresses gets this far only in a typed list, whose headings did not line up with its rows.
  if (filled.some(isKnown) || cells.every(isAddress)) return true
  const standsAsUnit = index - 1 === layout.amountColumn || isOneValue
  return token.symbol !== undefined && standsAsUnit && filled.every((cell) => symbolShape.test(cell))
}

/** The symbol in an amount such as "100 USDC". The token's own has been taken off before. */
function unitOf(amount: string): string | undefined {
  const [, before, after] = /^(?:(\S{2,12}) )?\d[\d., ]{0,99}?(?: ?(\$?\p{L}[\p{L}\d.]{1,11}))?$/u.exec(amount) ?? []
  return [before, after].find(
    (unit) => unit && !isNumber(amount) && (symbolShape.test(unit) || commonSymbol.test(unit)),
  )
}

/** The symbol in a heading such as "USDC", "Amount (FOO)" or "eth_amount", if it is not the token's own. */
function otherUnitIn(heading: string, token: Token): string | undefined {
  const words = heading.split(/[\s_()[\]]+/).filter(Boolean)
  if (words.some((word) => isOwn(word, token))) return undefined
  if (token.symbol === undefined) return undefined
  // A symbol may be joined to a word, as in "usdcAmount" and "USDT数量". The token's own, such as vETH, is not taken apart.
  if (!plain(heading).includes(plain(token.symbol))) words.push(...heading.split(/[^A-Za-z\d]+|(?<=[a-z])(?=[A-Z])/))
  // In a heading that is all capitals, a word's capitals show nothing.
  const standsOut = (word: string): boolean => heading !== heading.toUpperCase() || heading.includes(`(${word})`)
  const isSymbol = (word: string): boolean =>
    /^\$?[a-z]{0,3}[A-Z]{3,10}$/.test(word) && !amountRank(word) && standsOut(word)
  return words.find((word) => commonSymbol.test(word) || isSymbol(word))
}

/** A heading that is one word in capitals, beside headings that are not, as in "address,UNI". */
function loneSymbolIn(headings: string[], heading: string, token: Token): string | undefined {
  const standsOut = /^\$?[A-Z]{3,5}$/.test(heading) && headings.some((other) => other !== other.toUpperCase())
  const isWord = amountRank(heading.replace('$', '')) > 0 || namesTotal(heading)
  return token.symbol !== undefined && standsOut && !isWord && !isOwn(heading, token) ? heading : undefined
}

/** The token in a row such as "Token: USDC", if it is not the one that is paid. */
function findOtherLabelled(layout: Layout, token: Token): { row: number; unit: string } | undefined {
  const found = labelledValues(layout).find(({ label, value }) => {
    if (token.symbol === undefined || !namesOnlyAsset(label)) return false
    if (isHexAddress(value)) return token.address?.toLowerCase().endsWith(value.slice(-40).toLowerCase()) === false
    return (symbolShape.test(value) || commonSymbol.test(value)) && !fungibleKind.test(value) && !isOwn(value, token)
  })
  return found && { row: found.row, unit: found.value }
}

/** The end of a typed list's headings, as in "Address Amount (USDC)", which single spaces do not split into cells. */
function typedAmountHeading(line: string): string | undefined {
  const [heading, word = ''] = /(\p{L}{1,30}) ?\([^()]{1,30}\)$/u.exec(line.slice(-80)) ?? []
  return addressRank(line) > 0 && amountRank(word) > 0 ? heading : undefined
}

/** A list may be in sections, each under a bare symbol or under its own headings. Gives the first for another token. */
function findOtherSection(
  { captions, header, addressColumn, amountColumn }: Layout,
  token: Token,
): { row: number; unit: string } | undefined {
  for (const { number, cells } of captions) {
    const isHeader = number > (header?.number ?? 0) && addressRank(cells[addressColumn] ?? '') > 0 && cells.length > 1
    const isSymbol = cells.length === 1 && commonSymbol.test(cells[0]!.replace(/:$/, ''))
    const caption = isSymbol ? cells[0]!.replace(/:$/, '') : typedAmountHeading(cells.join(' '))
    const text = isHeader ? cells[amountColumn ?? -1] : caption
    const unit = text && otherUnitIn(text, token)
    if (unit) return { row: number, unit }
  }
  return undefined
}

/** Refuses the first row that is for another asset. With no token given, the first row stands for it. */
export function refuseOtherAssets(layout: Layout, options: ListOptions): void {
  const { entries, header, amountColumn } = layout
  const token = options.token ?? {}
  const others = otherColumns(layout)
  const idColumns = others.filter(({ heading }) => namesTokenId(heading))
  const columns = others.filter((column) => !idColumns.includes(column) && holdsAssets(column, layout, token))
  const amountHeading = header?.cells[amountColumn ?? -1] ?? ''
  const headingUnit = otherUnitIn(amountHeading, token) ?? loneSymbolIn(header?.cells ?? [], amountHeading, token)
  const sections = [findOtherSection(layout, token), findOtherLabelled(layout, token)]
  const ownAddress = token.address?.toLowerCase()
  /** What each column said first, for the comparison where the token is not given. */
  const firstSeen = new Map<Column, string>()

  function otherAsset(at: number, row: number, amount: string): string | undefined {
    const named = columns.map((column) => ({ column, cell: column.cells[at]! }))
    const contracts = named.filter(({ cell }) => isAddress(cell))
    const labels = named.filter(
      ({ cell }) => cell !== '' && !isAddress(cell) && !isNumber(cell) && !fungibleKind.test(cell),
    )
    const differsFromFirst = (column: Column, value: string): boolean => {
      if (!firstSeen.has(column)) firstSeen.set(column, value)
      return firstSeen.get(column) !== value
    }

    const kind = labels.find(({ cell }) => otherKind.test(cell) && !isOwn(cell, token))?.cell
    if (kind) return /^native/i.test(kind) ? 'the native coin' : 'an NFT'
    if (idColumns.some(({ cells }) => cells[at] !== '')) return 'an NFT'
    for (const { column, cell } of contracts) {
      // Programs write the zero address, or one of all e's, for the native coin.
      if (/^(0x)?(0{40}|e{40})$/i.test(cell)) return 'the native coin'
      const address = (isHexAddress(cell) ? `0x${cell.slice(-40)}` : readAddress(cell, row, options)).toLowerCase()
      if (ownAddress ? address !== ownAddress : differsFromFirst(column, address)) return `the token ${quote(cell)}`
    }
    const unit = unitOf(amount) ?? headingUnit ?? sections.find((section) => section && row > section.row)?.unit
    if (unit && token.symbol !== undefined) return quote(unit)
    // The address decides: a token's name may be spelt in many ways.
    if (contracts.length > 0 && ownAddress) return undefined
    for (const { column, cell } of labels) {
      const isGiven = token.symbol !== undefined || token.name !== undefined
      if (isGiven ? !isOwn(cell, token) : nativeSymbol.test(cell) || differsFromFirst(column, plain(cell)))
        return quote(cell)
    }
    // Safe's airdrop format leaves the token's address empty for the native coin.
    const wantsContract = columns.some(({ heading, cells }) => /addr|contract/i.test(heading) || cells.some(isAddress))
    return wantsContract && contracts.length + labels.length === 0
      ? 'the native coin, since it names no token'
      : undefined
  }

  entries.forEach(({ row, amount }, at) => {
    const asset = otherAsset(at, row, amount)
    if (!asset) return
    const wanted = token.symbol === undefined ? 'one token' : quote(token.symbol)
    throw new RecipientsError(`This row is for another token: ${asset}. Keep only the rows that pay ${wanted}.`, row)
  })
}

/** A unit in a cell of its own beside the amount, as in "5;%" or "5;million", changes what the amount means. */
export function refuseOtherUnits(layout: Layout, { token = {} }: ListOptions): void {
  const { entries, amountColumn } = layout
  if (amountColumn === undefined) return
  for (const { index, heading, cells } of otherColumns(layout)) {
    if (heading !== '' || Math.abs(index - amountColumn) !== 1) continue
    const at = cells.findIndex((cell) => isOtherUnit(cell) && !isOwn(cell, token))
    if (at < 0) continue
    const advice = 'Give the amounts in whole tokens, or give that column a heading.'
    throw new RecipientsError(`${quote(cells[at]!)} seems to be the amount’s unit. ${advice}`, entries[at]!.row)
  }
}
