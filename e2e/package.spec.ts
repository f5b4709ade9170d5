import { execFile, execFileSync, execSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from '@playwright/test'
import { startDevnet } from '../src/devnet/index.ts'
import { listFiles } from '../src/release/files.ts'
import { site } from './support/network.ts'
import { machineNode as node } from './support/node.ts'
import { vote } from './support/polls.ts'

let folder: string
let command: string
const hustings = (...args: string[]) => execFileSync(node, [command, ...args], { cwd: folder, encoding: 'utf8' })

// Unpacks the tarball where npm would, beside its one dependency. A real install would need the registry.
test.beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'hustings-package-'))
  execFileSync(process.execPath, ['src/release/bundle-cli.ts'])
  const env = { ...process.env, HUSTINGS_INSTALLING: '1' }
  const tarball = execSync(`npm pack --silent --pack-destination "${folder}"`, { encoding: 'utf8', env }).trim()
  const installed = join(folder, 'node_modules/hustings')
  mkdirSync(installed, { recursive: true })
  execFileSync('tar', ['-xzf', join(folder, tarball), '-C', installed, '--strip-components=1'])
  symlinkSync(realpathSync('node_modules/@foundry-rs'), join(folder, 'node_modules/@foundry-rs'), 'junction')
  command = join(installed, JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8')).bin.hustings)
})
test.afterAll(() => rmSync(folder, { recursive: true, force: true }))

test('the command has help and a version, and exports the site without demo accounts', () => {
  expect(readFileSync(command, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/)
  expect(hustings('--help')).toContain('export DIR')
  expect(hustings('--version').trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version)
  hustings('export', 'site')
  const files = listFiles(join(folder, 'site'))
  expect(files).toEqual(listFiles(site))
  expect(files.filter((file) => /Demo account|faucet/i.test(readFileSync(join(folder, 'site', file), 'utf8')))).toEqual(
    [],
  )
})

test('a host writes the nodes’ kit, exports its site, and runs the doctor that the kit carries', async () => {
  hustings('nodes', 'kit', '--host', 'a.example.org', '--host', 'b.example.org', '--protected')
  hustings('export', 'hosted', '--config', 'kit/config.json')
  const exported = readFileSync(join(folder, 'hosted/config.json'), 'utf8')
  expect(exported).toBe(readFileSync(join(folder, 'kit/config.json'), 'utf8'))
  expect(JSON.parse(exported).waku.peers).toHaveLength(2)

  const devnet = await startDevnet({ only: ['rpc1', 'rpc2', 'waku1', 'waku2', 'beacon'] })
  try {
    writeFileSync(join(folder, 'local.json'), JSON.stringify(devnet.config))
    const carried = 'kit/a.example.org/hustings/lib/devnet/cli.js'
    const { stdout } = await promisify(execFile)(node, [carried, 'doctor', 'local.json'], { cwd: folder })
    expect(stdout).toContain('Checks: 17 ok, 2 with a warning, 0 failed.')
  } finally {
    await devnet.stop()
  }
})

test('a newcomer with no wallet starts it, finds the samples and votes', async ({ page }) => {
  const env = { ...process.env, WAKU_PEERS: '', WAKU_CLUSTER_ID: '', WAKU_SHARDS: '' }
  const child = spawn(node, [command, '--port', '0'], { cwd: folder, env })
  const exited = once(child, 'exit')
  try {
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
    await expect.poll(() => output).toContain('Hustings is at')
    await page.goto(/Hustings is at (\S+)/.exec(output)![1])
    await page.getByRole('button', { name: 'Closed' }).click()
    await page.getByTestId('poll-card').click()
    await expect(page.getByTestId('result')).toContainText(/Certified\s*Winner: Yes/)

    await page
      .getByTestId('details')
      .getByRole('link', { name: /SAMPLE/ })
      .click()
    await expect(page.getByRole('link', { name: /Pay 0.5 ETH/ })).toBeVisible()
    await page.getByRole('link', { name: /spring budget/ }).click()
    await page.getByRole('button', { name: 'Connect to vote' }).click()
    await page.getByRole('button', { name: 'Demo account 2' }).click()
    await vote(page, 'A security audit')
    await expect(page.getByTestId('result')).toHaveAttribute('data-ballots', '7')
  } finally {
    child.kill('SIGINT')
  }
  expect(await exited).toEqual([0, null])
})
