// Compiles every .sol file under this folder into generated/<Name>.ts. Each folder is one compilation with a cache
// stamp of its own, so test fixtures and readers have no effect on the bytecode, and so the address, of the factory.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, posix, sep } from 'node:path'
import type { JsonFragment } from 'ethers'

type Sources = Record<string, { content: string }>

interface Compiled {
  abi: JsonFragment[]
  evm: { bytecode: { object: string }; deployedBytecode?: { object: string } }
}

interface Output {
  errors?: { severity: string; formattedMessage: string; sourceLocation?: { file: string } }[]
  contracts?: Record<string, Record<string, Compiled>>
}

interface Stamp {
  hash: string
  names: string[]
}

const require = createRequire(import.meta.url)
const root = import.meta.dirname
const generated = join(root, 'generated')
/** The compiler's answers, by the hash of their input. Changing branch, or this script, then compiles nothing again. */
const cache = join(root, '../../node_modules/.cache/hustings-solc')

const settings = {
  evmVersion: 'cancun',
  optimizer: { enabled: true, runs: 200 },
  metadata: { appendCBOR: false, bytecodeHash: 'none' },
}

/**
 * `viaIR` is slower to compile, but the contracts that go on-chain come out smaller and cheaper to call. The top folder
 * holds version 1. A released version's settings never change, because its address follows from them.
 */
const folderSettings: Record<string, object> = {
  '.': { viaIR: true, optimizer: { enabled: true, runs: 1000 } },
  v2: { viaIR: true, optimizer: { enabled: true, runs: 1000 } },
  community: { viaIR: true },
}

/** The files and all that they import, under names that are the same on every machine. */
function gather(files: string[], sources: Sources = {}): Sources {
  for (const name of files) {
    if (sources[name]) continue
    const content = readFileSync(name.startsWith('@') ? require.resolve(name) : join(root, name), 'utf8')
    sources[name] = { content }
    const imports = [...content.matchAll(/^import\s[^"';]*["']([^"']+)["']/gm)].map(([, path = '']) =>
      path.startsWith('.') ? posix.join(posix.dirname(name), path) : path,
    )
    gather(imports, sources)
  }
  return sources
}

/** A reader, or a second compiler running at the same time, never sees half a file. */
function writeWhole(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`
  writeFileSync(draft, text)
  renameSync(draft, path)
}

function modulePath(name: string): string {
  return join(generated, `${name}.ts`)
}

function stampPath(folder: string): string {
  return join(generated, `${folder === '.' ? 'root' : folder.replaceAll('/', '-')}.stamp.json`)
}

function readStamp(folder: string): Stamp | undefined {
  const path = stampPath(folder)
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Stamp) : undefined
}

/** Loads the compiler, which takes a while, only if the cache has no answer. Throws on an error in the source. */
function compile(version: string, input: string): Output {
  const path = join(cache, `${createHash('sha256').update(version).update(input).digest('hex')}.json`)
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8')) as Output

  const solc = require('solc') as { compile(input: string): string }
  const output = JSON.parse(solc.compile(input)) as Output
  const errors = output.errors?.filter(({ severity }) => severity === 'error') ?? []
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join('\n'))
  const warnings = output.errors?.filter(({ sourceLocation }) => !sourceLocation?.file.startsWith('@')) ?? []
  for (const warning of warnings) console.warn(warning.formattedMessage)
  try {
    mkdirSync(cache, { recursive: true })
    writeWhole(path, JSON.stringify({ contracts: output.contracts }))
  } catch {
    // A read-only node_modules only means that there is no cache.
  }
  return output
}

async function compileFolder(folder: string, files: string[]): Promise<void> {
  // A simulator is never deployed: a state override installs its runtime code.
  const wanted = ['abi', 'evm.bytecode.object', ...(folder === 'simulation' ? ['evm.deployedBytecode.object'] : [])]
  const outputSelection = Object.fromEntries(files.map((file) => [file, { '*': wanted }]))
  const input = JSON.stringify({
    language: 'Solidity',
    sources: gather(files),
    settings: { ...settings, ...folderSettings[folder], outputSelection },
  })
  const { version } = require('solc/package.json') as { version: string }
  const hash = createHash('sha256')
    .update(version)
    .update(input)
    .update(readFileSync(import.meta.filename))
    .digest('hex')
  const before = readStamp(folder)
  if (before?.hash === hash && before.names.every((name) => existsSync(modulePath(name)))) return

  const output = compile(version, input)
  const { Interface } = await import('ethers')
  const contracts = Object.values(output.contracts ?? {}).flatMap((file) => Object.entries(file))
  const names = contracts.map(([name]) => name)
  for (const [name, { abi, evm }] of contracts) {
    const fragments = JSON.stringify(new Interface(abi).format(), null, 2)
    const exports = [
      `export const abi: string[] = ${fragments}\n`,
      `export const bytecode: string = '0x${evm.bytecode.object}'\n`,
    ]
    if (evm.deployedBytecode) exports.push(`export const runtimeCode: string = '0x${evm.deployedBytecode.object}'\n`)
    writeWhole(modulePath(name), exports.join('\n'))
  }
  writeWhole(stampPath(folder), JSON.stringify({ hash, names } satisfies Stamp))
  const gone = before?.names.filter(
    (name) => ![...folders.keys()].some((other) => readStamp(other)?.names.includes(name)),
  )
  for (const name of gone ?? []) rmSync(modulePath(name), { force: true })
  console.log(`Compiled ${names.join(', ')}`)
}

const solidityFiles = readdirSync(root, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.sol'))
  .map((file) => file.replaceAll(sep, '/'))
  .sort()
const folders = Map.groupBy(solidityFiles, (file) => posix.dirname(file))

mkdirSync(generated, { recursive: true })
for (const [folder, files] of folders) {
  try {
    await compileFolder(folder, files)
  } catch (error) {
    console.error(error instanceof Error ? error.message : error)
    process.exitCode = 1
  }
}
