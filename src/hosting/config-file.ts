import { readFileSync, statSync } from 'node:fs'
import { parseConfig } from '../config/parse.ts'
import type { Config } from '../config/schema.ts'
import { decodeJsonText } from '../storage/json-text.ts'

/** Reads a `config.json` by the page's own rules. `text` is its content, whichever encoding it was saved in. */
export function readConfigFile(file: string): { config: Config; text: string } {
  const found = statSync(file, { throwIfNoEntry: false })
  if (!found) throw new Error(`There is no file ${file}.`)
  if (found.isDirectory()) throw new Error(`${file} is a folder. Name the config.json in it.`)
  const bytes = readFileSync(file)
  return { config: parseConfig(bytes), text: decodeJsonText(bytes) }
}
