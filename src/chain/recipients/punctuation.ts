import { chainNamed } from '../chain-prefix.ts'
import { addressRank } from './headings.ts'

/**
 * The separators of other scripts, by the ASCII that they stand for: Chinese and Japanese in their several widths,
 * Arabic, Armenian, Greek, Ethiopic, Mongolian and N'Ko. The space after a comma shows that it is no decimal mark.
 */
const separators = {
  ', ': '，、､﹐﹑︐︑،՝፣᠂᠈߸‚',
  ';': '；﹔︔؛\u037e፤',
  ': ': '：﹕︓፥',
  '=': '＝﹦',
  '|': '｜│',
}

/** Rewrites a separator of another script as ASCII throughout the list, if it stands beside a recipient anywhere. */
export function withAsciiSeparators(text: string): string {
  let result = text
  for (const [ascii, others] of Object.entries(separators)) {
    for (const other of others) {
      if (!result.includes(other)) continue
      const touches = new RegExp(`(?:[\\da-f]{40}|\\.eth)["']? {0,2}${other}|${other} {0,2}["']?0x[\\da-f]{40}`, 'i')
      if (touches.test(result)) result = result.replace(new RegExp(`${other} ?`, 'g'), ascii)
    }
  }
  return result
}

/**
 * A word and a colon before an address is a chain's prefix or a label, as in "eth:0x…" and "Ann: 0x…". This closes up
 * the prefixes and spaces out the labels. A word in doubt stays a prefix, to be refused.
 */
export function withPrefixesJoined(text: string): string {
  return text.replace(/(?<![\p{L}\d:-])([a-z][\w-]{0,30}) ?:( ?)(?=0x)/giu, (_, word: string, space: string) => {
    const isCapitalised = /^[A-Z][a-z]+$/.test(word)
    // "Sep: 0x…" is more likely September than Sepolia.
    const isChain = chainNamed(word) !== undefined && !(space && word === 'Sep')
    const isLabel = space !== '' || isCapitalised || addressRank(word) > 0
    return isChain || !isLabel ? `${word}:` : `${word}: `
  })
}

/** Addresses in one line with nothing but separators between them are a list, a row each. */
export function withLineUnfolded(text: string): string {
  const words = text.includes('\n') ? [] : text.split(/[,;\t ]+/).filter(Boolean)
  const onlyAddresses = words.length > 1 && words.every((word) => /^0x[\da-f]{40}$/i.test(word))
  return onlyAddresses ? words.join('\n') : text
}
