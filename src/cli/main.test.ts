import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { exportSite } from '../devnet/site.ts'

const beside = (path) => fileURLToPath(new URL(path, import.meta.url))
const root = mkdtempSync(join(tmpdir(), 'hustings-test-'))
writeFileSync(join(root, 'index.html'), '<p>Page</p>')
afterAll(() => rmSync(root, { recursive: true }))

const hustings = (...args) => spawnSync(process.execPath, [beside('main.ts'), ...args], { encoding: 'utf8', cwd: root })

test('the command line gives its version and usage', () => {
  expect(hustings('--version').stdout.trim()).toBe(manifest.version)
  expect(hustings('--help').stdout).toContain('hustings export DIR')
})

test.each([
  [['--rest'], "Unknown option '--rest'"],
  [['--port', '70000'], '--port must be a whole number'],
  [['export'], 'export takes one folder'],
  [['serve'], '"serve" is not a command'],
])('%j is refused in one line', (args, reason) => {
  const { status, stderr } = hustings(...args)
  expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(reason)]])
})

test('export copies the page, and overwrites nothing', () => {
  const copy = mkdtempSync(join(tmpdir(), 'hustings-test-'))
  onTestFinished(() => rmSync(copy, { recursive: true }))
  expect(() => exportSite(copy, join(root, 'nothing'))).toThrow('no built page')
  exportSite(root, copy)
  expect(readFileSync(join(copy, 'index.html'), 'utf8')).toBe('<p>Page</p>')
  expect(() => exportSite(root, copy)).toThrow('is in use')
})

/** The live processes of a process group. */
function members(group) {
  const rows = execFileSync('ps', ['-A', '-o', 'pgid=,stat=,args='], { encoding: 'utf8' }).split('\n')
  return rows.filter((row) => new RegExp(`^\\s*${group}\\s+[^Z\\s]`).test(row))
}

async function start(dataDir) {
  const options = JSON.stringify({ dataDir, site: root, only: ['chain', 'waku1', 'page'] })
  const child = spawn(process.execPath, [beside('../devnet/testing/at-prompt.ts'), options], { detached: true })
  onTestFinished(() => void (members(child.pid).length && process.kill(-child.pid, 'SIGKILL')))
  const printed = { out: '', errors: '' }
  child.stdout.on('data', (chunk) => (printed.out += chunk))
  child.stderr.on('data', (chunk) => (printed.errors += chunk))
  await expect.poll(() => printed.out).toContain('Hustings is at')
  expect(members(child.pid).join()).toMatch(/bin\/anvil /)
  return { child, printed }
}

test('it obeys piped commands, outlives its input, and Ctrl-C saves the chain and leaves no process', async () => {
  const dataDir = join(root, 'interrupted')
  const { child, printed } = await start(dataDir)
  child.stdin.end('nonsense\nservice waku2 on\n')
  await expect.poll(() => printed.out).toContain('waku2 is on')
  expect((await fetch(printed.out.match(/is at (\S+)/)[1])).status).toBe(200)

  process.kill(-child.pid, 'SIGINT')
  expect(await once(child, 'close')).toEqual([0, null])
  expect(members(child.pid)).toEqual([])
  expect(printed.errors).toBe('"nonsense" is not a command. Type "help" for the list.\n')
  expect(existsSync(join(dataDir, 'chain.json'))).toBe(true)
})

test.each([
  ['the supervisor is killed', 1, 'SIGKILL'],
  ['the terminal closes', -1, 'SIGHUP'],
])('when %s every process ends, and the chain is saved', async (_, whom, signal) => {
  const dataDir = join(root, signal)
  const { child } = await start(dataDir)
  process.kill(whom * child.pid, signal)
  await expect.poll(() => members(child.pid)).toEqual([])
  expect(existsSync(join(dataDir, 'chain.json'))).toBe(true)
})
