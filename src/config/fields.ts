import * as v from 'valibot'

/** The kinds of value in `config.json`. Each message completes a sentence that begins with the key's name. */

export const whole = (least: number, most: number): v.GenericSchema<number> => {
  const rule = `must be a whole number from ${least} to ${most}`
  return v.pipe(v.number(rule), v.integer(rule), v.minValue(least, rule), v.maxValue(most, rule))
}
export const text = (pattern: RegExp, rule: string): v.GenericSchema<string> =>
  v.pipe(v.string(rule), v.regex(pattern, rule))
export const list = <T extends v.GenericSchema>(item: T, least = 0): v.GenericSchema<unknown, v.InferOutput<T>[]> =>
  v.pipe(v.array(item, 'must be a list'), v.minLength(least, 'must not be empty'))
export const group = <T extends v.ObjectEntries>(
  entries: T,
): v.StrictObjectSchema<T, v.ErrorMessage<v.StrictObjectIssue>> =>
  v.strictObject(entries, ({ expected, received }) =>
    expected === 'never' ? 'is not a known key' : received === 'undefined' ? 'is missing' : 'must be an object',
  )

export const name = text(/^.{1,60}$/, 'must be text of 1 to 60 characters')
export const address = v.pipe(text(/^0x[0-9a-fA-F]{40}$/, 'must be an address'), v.toLowerCase())
const urlRule = 'must be an http or https URL'
export const httpUrl = v.pipe(
  text(/^https?:\/\/\S+$/, urlRule),
  v.check((url) => URL.canParse(url), urlRule),
)
export const folderUrl = text(
  /^(https?:\/\/[^\s?#]+|\.\/[^\s?#]*)$/,
  'must be a folder: an http or https URL, or a path on this site that begins with ./',
)
