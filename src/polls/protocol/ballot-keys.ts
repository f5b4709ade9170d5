import { sha256 } from '@noble/hashes/sha2'
import { chunked } from '../../async/chunk.ts'
import { fromHex, toHex } from '../../chain/bytes.ts'

/** A page of keys is hex: for each ballot, the first 8 bytes of its digest and its key of 16 bytes. */

const keysPerPage = 5000

export const digestPrefix = (digest: string): string => digest.slice(2, 18)

export const keyPageId = (page: string): string => `keys/${toHex(sha256(fromHex(page)))}`

/** In order of digest, so that all who count the same ballots make the same pages, and one of them speaks for all. */
export function writeKeyPages(ballots: { digest: string; key: string }[]): string[] {
  const records = ballots.map(({ digest, key }) => digestPrefix(digest) + key.slice(2)).sort()
  return chunked(records, keysPerPage).map((page) => `0x${page.join('')}`)
}

export function readKeyPage(page: string): { prefix: string; key: string }[] {
  const records = page.slice(2).match(/.{48}/g) ?? []
  return records.map((record) => ({ prefix: record.slice(0, 16), key: `0x${record.slice(16)}` }))
}
