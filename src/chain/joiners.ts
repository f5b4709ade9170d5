/** Scripts whose spelling depends on U+200C and U+200D: those that join their letters, and those that form conjuncts. */
const joiningScripts = `Arabic Syriac Nko Mongolian Adlam Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada
  Malayalam Sinhala Tibetan Myanmar Khmer`
const scripts = joiningScripts.split(/\s+/).map((name) => `\\p{scx=${name}}`)
const letter = `(?=[\\p{L}\\p{M}])[${scripts.join('')}]`

const joinedLetter = `${letter}[\\u200c\\u200d]`
const joinedEmoji = '[\\p{Extended_Pictographic}\\p{Emoji_Modifier}]\\ufe0f?\\u200d(?=\\p{Extended_Pictographic})'
/** England, Scotland and Wales: a black flag, and the region spelt in tag characters. */
const regionalFlag = '\\u{1f3f4}[\\u{e0061}-\\u{e007a}]{5}\\u{e007f}'
const neededOrInvisible = new RegExp(`(${joinedLetter}|${joinedEmoji}|${regionalFlag})|\\p{Cf}`, 'gu')

/** Removes the invisible format characters, which can hide or reorder text, except where a script or an emoji needs one. */
export function withoutInvisibles(text: string): string {
  return /\p{Cf}/u.test(text) ? text.replace(neededOrInvisible, '$1') : text
}
