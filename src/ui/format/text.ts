/** Embeddings, overrides and isolates. They can make one text read as another. */
const directionControls = /[\u202a-\u202e\u2066-\u2069]/g

export function withoutOverrides(text: string): string {
  return text.replace(directionControls, '')
}

/** The length as limits count it: in code points, so that an emoji is not two. */
export function countCharacters(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0)
}

/** `3 ballots`, `1 ballot`, with the number in the user's locale. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString()} ${count === 1 ? noun : plural}`
}

let percent: Intl.NumberFormat | undefined

/** A share of a whole, for display only, to the nearest tenth of a percent. Only all of it is 100%. */
export function formatShare(part: bigint, whole: bigint): string {
  const thousandths = whole === 0n ? 0 : Math.round(Number((part * 2000n) / whole) / 2)
  percent ??= new Intl.NumberFormat(undefined, { style: 'percent', maximumFractionDigits: 1 })
  return percent.format((part < whole ? Math.min(thousandths, 999) : thousandths) / 1000)
}

/** The stops, commas, brackets and quotes of every script, for use inside a pattern's character class. */
export const sentencePunctuation = String.raw`\p{Terminal_Punctuation}\p{Ps}\p{Pe}\p{Pi}\p{Pf}…`
