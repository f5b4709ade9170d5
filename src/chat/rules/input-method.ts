/** The `keyCode` of a key that an input method has taken for itself. */
const takenByInputMethod = 229

/**
 * Whether a key press belongs to an input method, such as the Enter that confirms a Chinese or Japanese candidate.
 * Safari ends the composition before it reports that Enter, so `isComposing` alone misses it.
 */
export function isInputMethodKey({ isComposing, keyCode }: { isComposing: boolean; keyCode: number }): boolean {
  return isComposing || keyCode === takenByInputMethod
}
