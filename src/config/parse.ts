import * as v from 'valibot'
import { decodeJsonText } from '../storage/json-text.ts'
import { configSchema, type Config } from './schema.ts'

const longestConfig = 200_000

/** Throws an error that names the key at fault. */
export function parseConfig(bytes: Uint8Array): Config {
  if (bytes.length > longestConfig) throw new Error(`config.json is longer than ${longestConfig} bytes.`)
  let data: unknown
  try {
    data = JSON.parse(decodeJsonText(bytes))
  } catch (cause) {
    throw new Error(`config.json is not valid JSON. ${(cause as Error).message}`, { cause })
  }
  const parsed = v.safeParse(configSchema, data, { abortEarly: true })
  if (parsed.success) return parsed.output
  const [issue] = parsed.issues
  const path = v.getDotPath(issue)?.replace(/\.(\d+)/g, '[$1]')
  throw new Error(path ? `In config.json, “${path}” ${issue.message}.` : `config.json ${issue.message}.`)
}

export async function loadConfig(): Promise<Config> {
  const response = await fetch('./config.json', { cache: 'no-cache' }).catch(() => undefined)
  if (!response?.ok) throw new Error('config.json could not be loaded. Check your connection, and reload the page.')
  return parseConfig(new Uint8Array(await response.arrayBuffer()))
}
