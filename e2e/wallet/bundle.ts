import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'

const root = join(import.meta.dirname, '../..')
const entry = join(import.meta.dirname, 'inpage.ts')

/** What readable-stream expects of Node. Local to the bundle, so that the page cannot come to rely on it. */
const NODE_GLOBALS = `
const global = globalThis
const process = { env: {}, nextTick: (task, ...args) => queueMicrotask(() => task(...args)) }
`

let bundle: Promise<string> | undefined

/** The in-page half of the wallet, as statements that define `inpage`. Built once, and kept in `.cache`. */
export function inpageBundle(): Promise<string> {
  return (bundle ??= load())
}

async function load(): Promise<string> {
  const hash = createHash('sha256')
  for (const input of [entry, import.meta.filename, join(root, 'package-lock.json')]) hash.update(await readFile(input))
  const path = join(root, '.cache', `test-wallet-${hash.digest('hex').slice(0, 16)}.js`)
  if (existsSync(path)) return readFile(path, 'utf8')

  const { build } = await import('vite')
  const result = await build({
    root,
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: { write: false, lib: { entry, name: 'inpage', formats: ['iife'] } },
  })
  const [built] = [result].flat()
  if (!built || !('output' in built)) throw new Error('The test wallet did not build.')
  const code = NODE_GLOBALS + built.output[0].code

  // Another test process may be reading the same file.
  await mkdir(dirname(path), { recursive: true })
  await writeFile(`${path}.${process.pid}`, code)
  await rename(`${path}.${process.pid}`, path)
  return code
}
