interface FieldReader<Name extends string> {
  /** A sentence for each field that could not be read. */
  errors: Partial<Record<Name, string>>
  /** Gives what `read` gives. If that throws, it notes the message as the field's error. */
  field<T>(name: Name, read: () => T): T | undefined
}

/** Reads a form field by field, so that every wrong field is reported and not only the first. */
export function fieldReader<Name extends string>(): FieldReader<Name> {
  const errors: Partial<Record<Name, string>> = {}
  return {
    errors,
    field(name, read) {
      try {
        return read()
      } catch (error) {
        errors[name] = (error as Error).message
        return undefined
      }
    },
  }
}
