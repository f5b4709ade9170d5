import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { findUnsupported } from './check.ts'
import { listMissingApis } from './missing-apis.ts'
import { browserSupport } from './plugin.ts'

const missing = listMissingApis()
const check = (code: string, polyfilled: string[] = []) =>
  findUnsupported([{ name: 'a.js', code, polyfilled: new Set(polyfilled) }], missing)

test.each([
  ['URL.parse(a)', 'URL.parse'],
  ['list.map(globalThis.URL.canParse)', 'URL.canParse'],
  ['Promise.try(a)', 'Promise.try'],
  ['a.union(b)', 'Set.union'],
  ['a.values().toArray()', 'Iterator.toArray'],
  ['Iterator.from(a)', 'Iterator'],
  ['a.toBase64()', 'Uint8Array.toBase64'],
  ['a.showPopover()', 'HTMLElement.showPopover'],
  ['requestIdleCallback(a)', 'requestIdleCallback'],
  ['new Float16Array(1)', 'Float16Array'],
  ['document.startViewTransition(a)', 'Document.startViewTransition'],
  ['/[a--b]/v', 'the v flag'],
  ['RegExp(`a`, `gv`)', 'the v flag'],
  ['/(?i:a)b/', 'a modifier'],
  ['/(?<a>1)|(?<a>2)/', 'a repeated group name'],
  ['{ using a = b }', 'a using declaration'],
])('%s is found', (code, what) => {
  expect(check(code)[0]).toContain(`a.js uses ${what}`)
})

test.each([
  'a.toSorted().findLast(b); Array.fromAsync(a); structuredClone(a); AbortSignal.timeout(1); /(?<=a)(?:b)/u',
  'if (typeof requestIdleCallback === "function") requestIdleCallback(a)',
  'document.startViewTransition?.(a)',
  'function ML(GPU) { return new GPU() } ML()',
  'const schema = { union() {} }; schema.union()',
])('%s passes', (code) => {
  expect(check(code)).toEqual([])
})

test('a polyfill excuses its own member and no other', () => {
  expect(check('URL.parse(a); a.union(b); Promise.try(a)', ['URL.parse', 'Set.union'])).toHaveLength(1)
})

async function buildSite(workerCode: string) {
  const root = mkdtempSync(join(tmpdir(), 'hustings-compat-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  writeFileSync(join(root, 'index.html'), '<head></head><script type="module" src="./page.js"></script>')
  writeFileSync(join(root, 'page.js'), "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })")
  writeFileSync(join(root, 'worker.js'), workerCode)
  await build({ root, configFile: false, logLevel: 'silent', plugins: [browserSupport()], worker: { format: 'es' } })
  return join(root, 'dist')
}

test('a build puts the polyfills ahead of the page and of its worker', async () => {
  const site = await buildSite('postMessage(Promise.withResolvers())')
  const worker = readdirSync(join(site, 'assets')).find((name) => name.startsWith('worker'))!
  expect(readFileSync(join(site, 'assets', worker), 'utf8')).toMatch(/^import ?["']\.\/compat-\w+\.js/)
  expect(readFileSync(join(site, 'index.html'), 'utf8')).toMatch(/compat-\w+\.js.*type="module"/s)
})

test.each(['postMessage(Math.sumPrecise([1]))', 'postMessage(/[\\w--a]/v)'])(
  'a worker with %s fails the build',
  (code) => expect(buildSite(code)).rejects.toThrow(/Safari 16.4 could not run.*worker/s),
)
