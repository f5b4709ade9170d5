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

const percent = new Intl.NumberFormat(undefined, { style: 'percent', maximumFractionDigits: 1 })

/** A share of a whole, for display only. It is cut to a tenth of a percent, so that only all is 100%. */
export function formatShare(part: bigint, whole: bigint): string {
  const thousandths = whole === 0n ? 0 : Number((part * 1000n) / whole)
  return percent.format(thousandths / 1000)
}
