import { readFileSync } from 'node:fs'
import { buffer } from 'node:stream/consumers'
import { car } from '@helia/car'
import { unixfs } from '@helia/unixfs'
import { CarReader } from '@ipld/car'
import { MemoryBlockstore } from 'blockstore-core'

/** Imports a CAR file into Helia's blockstore, with no network, and reads every file below its root. */
export async function readWithHelia(file: string) {
  const blockstore = new MemoryBlockstore()
  const reader = await CarReader.fromBytes(readFileSync(file))
  await car({ blockstore, logger: { forComponent: () => console } }).import(reader)
  const [root] = await reader.getRoots()
  const fs = unixfs({ blockstore })
  const files = new Map<string, Buffer>()
  async function walk(folder, prefix: string) {
    for await (const { name, cid } of fs.ls(folder)) {
      if ((await fs.stat(cid)).type === 'directory') await walk(cid, `${prefix}${name}/`)
      else files.set(prefix + name, await buffer(fs.cat(cid)))
    }
  }
  await walk(root, '')
  return { root: root.toString(), files }
}
