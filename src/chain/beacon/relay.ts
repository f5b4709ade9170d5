import { readText } from '../rpc/client.ts'
import type { Beacon } from './beacon.ts'

const timeoutMs = 8000
/** A real answer has a few hundred characters. */
const maxAnswerLength = 10_000

/** What a relay says is the round's signature. It has not been checked. Throws a sentence that names the relay. */
export async function fetchRoundSignature(relay: string, { hash }: Beacon, round: number): Promise<string> {
  const { host } = new URL(relay)
  const url = `${relay.replace(/\/$/, '')}/${hash.slice(2)}/public/${round}`
  const response = await fetch(url, { signal: AbortSignal.timeout(timeoutMs) }).catch(() => undefined)
  if (!response) throw new Error(`${host} did not answer.`)
  if (!response.ok) throw new Error(`${host} does not have the round (HTTP ${response.status}).`)
  const answer = readText(response, maxAnswerLength).then((text): unknown => JSON.parse(text))
  const { signature } = Object(await answer.catch(() => undefined))
  if (typeof signature !== 'string' || !/^[0-9a-f]{96}$/.test(signature)) throw new Error(`${host} gave no signature.`)
  return `0x${signature}`
}
