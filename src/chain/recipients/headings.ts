/** Lower case with no accents, and one space between words: "HolderAddress" becomes "holder address". */
function plain(text: string): string {
  return text
    .slice(0, 200)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .replace(/[%#$€£¥]/g, ' $& ')
    .replace(/[^\p{L}\d%#$€£¥]+/gu, ' ')
    .replace(/\b(token|contract|asset)(?=addr|symbol|name|type)/g, '$1 ')
    .trim()
}

/** Scores a heading: 2 if it is one of the words, 1 if it contains one, 0 otherwise. */
function vocabulary(list: string): (heading: string) => number {
  const words = list.split(/\s+/).map(plain)
  const known = new Set(words)
  const unspaced = words.filter((word) => /[\p{sc=Han}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u.test(word))
  return (heading) => {
    const text = plain(heading)
    if (known.has(text)) return 2
    return text.split(' ').some((word) => known.has(word)) || unspaced.some((word) => text.includes(word)) ? 1 : 0
  }
}

const recipient = vocabulary(`recipient recipients receiver to holder holderaddress beneficiary payee destination
  empfänger destinataire bénéficiaire destinatario beneficiario ontvanger odbiorca alıcı получатель 收款人 受取人 수신자`)
const address = vocabulary(`address addresses addr wallet wallets account adresse adres adresa adress dirección cartera
  billetera endereço carteira indirizzo portefeuille portfel cüzdan osoite cím alamat ens адрес адреса кошелек διεύθυνση
  地址 钱包 錢包 アドレス ウォレット 주소 지갑 عنوان العنوان כתובת ที่อยู่`)
const otherAddress = vocabulary('from sender contract token spender absender')
const party = vocabulary('from sender spender absender payer by safe multisig treasury owner creator referrer')
const amount = vocabulary(`amount amounts amt quantity qty tokens airdrop allocation payout reward grant
  betrag menge anzahl montant quantité
  cantidad importe monto quantidade quantia montante importo quantità bedrag aantal kwota ilość částka množství belopp
  beløb beløp määrä összeg miktar tutar jumlah сумма количество сума кількість ποσό 金额 金額 数量 數量 금액 수량 مبلغ المبلغ
  סכום จำนวน`)
const holding = vocabulary(`balance value send sum summe summa suma saldo solde guthaben valor valeur valore wert
  баланс 余额 残高 잔액`)
const otherNumber = vocabulary(`id index idx rank row line year date time timestamp datum fecha block
  chain chainid nonce phone zip pending decimals номер 序号`)
const otherUnit = vocabulary(`% percent percentage pct prozent price usd eur gbp chf $ € £ ¥ dollar dollars euro euros
  cents 美元 欧元 人民币 wei gwei raw thousand thousands million millions billion billions 万`)
const multiplier = /^(k|m|mm|bn|'?000s?)$/i
const asset =
  vocabulary(`token tokens asset currency cryptocurrency coin symbol ticker contract denomination denom unit erc20
  währung devise jeton moneda moeda valuta waluta токен валюта 代币 代幣 币种 幣種 トークン 通貨 토큰`)
const notAsset = vocabulary('holder owner wallet amount balance value note notes status creator is has')
const chain = vocabulary(
  'chain chainid blockchain network netzwerk réseau rede сеть 网络 網絡 チェーン ネットワーク 네트워크',
)
const numbering = vocabulary('# no nr nº num')
const total = vocabulary(`total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis ergebnis insgesamt somme
  totale totaal suma summa soma razem celkem yhteensä összesen toplam итого итог всего разом σύνολο 合计 合計 总计 總計 総計
  합계 총계 المجموع`)

/** How surely a heading names the recipients' addresses; 0 if it does not. */
export function addressRank(heading: string): number {
  if (recipient(heading)) return 3
  return namesOtherAddress(heading) ? 0 : address(heading)
}

/** A column of addresses that must not be paid, such as "From" or "Token address". */
export function namesOtherAddress(heading: string): boolean {
  return otherAddress(heading) > 0 && !recipient(heading) && !/wallet/i.test(heading)
}

/** A column that says who is behind a payment, such as "From", "Safe" or "Treasury wallet". */
export function namesParty(heading: string): boolean {
  return party(heading) > 0 || addressRank(heading) > 0
}

/** A column of amounts in something other than whole tokens. */
export function namesOtherUnit(heading: string): boolean {
  const [, bracketed = ''] = /\((.{1,5})\)/.exec(heading) ?? []
  return otherUnit(heading) > 0 || multiplier.test(bracketed) || /\b(base|smallest) units?\b/.test(plain(heading))
}

/** A cell that is nothing but a unit other than whole tokens, such as "%", "wei" or "million". */
export function isOtherUnit(cell: string): boolean {
  return otherUnit(cell) === 2 || multiplier.test(cell)
}

/** A column of numbers that are not whole tokens, such as "Rank", "Value (USD)" or "Amount in wei". */
export function namesOtherNumber(heading: string): boolean {
  // "No." numbers the rows, but "No. of tokens" does not.
  return otherNumber(heading) > 0 || namesOtherUnit(heading) || (numbering(heading) > 0 && !amount(heading))
}

/** How surely a heading names the amounts; 0 if it does not. "Amount" outranks "Balance" and "Amount paid". */
export function amountRank(heading: string): number {
  if (namesOtherNumber(heading)) return 0
  return amount(heading) || Math.min(holding(heading), 1)
}

/** A column that says what each row pays, such as "Token address", "Currency" or "token_type". */
export function namesAsset(heading: string): boolean {
  if (namesOnlyAsset(heading)) return true
  return asset(heading) > 0 && !notAsset(heading) && !recipient(heading) && !namesOtherNumber(heading)
}

/** Words that can only introduce an asset: "Token", "Amount currency" or "Paid in", but not "Token distribution". */
export function namesOnlyAsset(text: string): boolean {
  const core = plain(text).replace(/^amount | (address|contract|symbol|name|id|to send|to pay)$/g, '')
  return asset(core) === 2 || /^((paid|pay|payable) in|erc 20)$/.test(core)
}

export function namesTokenId(heading: string): boolean {
  return /^(token|nft) ?id$/.test(plain(heading))
}

export function namesChain(heading: string): boolean {
  return chain(heading) === 2 || /^(chain|network) (id|name)$/.test(plain(heading))
}

/** Also "Destination chain" and "Social network", which only their cells tell apart. */
export function mentionsChain(heading: string): boolean {
  return chain(heading) > 0
}

export function namesTotal(cell: string): boolean {
  return total(cell) > 0
}
