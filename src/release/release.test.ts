import { execSync, spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'

const script = fileURLToPath(new URL('./release.ts', import.meta.url))
const build = `import fs from 'node:fs'
fs.mkdirSync('dist', { recursive: true })
fs.writeFileSync('dist/index.html', process.env.HUSTINGS_VERSION)`

/** A committed project whose tests end with `testExit`, and whose page is its version. */
function project(testExit: number) {
  const cwd = mkdtempSync(join(tmpdir(), 'hustings-release-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  const scripts = { test: `exit ${testExit}`, build: 'node build.mjs' }
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ version: '1.2.3', scripts }))
  writeFileSync(join(cwd, 'build.mjs'), build)
  writeFileSync(join(cwd, '.gitignore'), 'dist\n*.car\n')
  const env = { ...process.env, GIT_COMMITTER_DATE: '2030-05-06T23:30:00-02:00' }
  execSync('git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm start', {
    cwd,
    env,
  })
  return {
    cwd,
    release: (...args: string[]) => spawnSync(process.execPath, [script, ...args], { cwd, encoding: 'utf8' }),
    cars: () => readdirSync(cwd).filter((name) => name.endsWith('.car')),
  }
}

test('a dirty tree is refused', () => {
  const { cwd, release, cars } = project(0)
  writeFileSync(join(cwd, 'stray.txt'), '')
  expect(release()).toMatchObject({ status: 1, stderr: expect.stringMatching(/not committed.*stray.txt/s) })
  expect(cars()).toEqual([])
})

test('failing tests are refused', () => {
  const { release, cars } = project(1)
  expect(release()).toMatchObject({ status: 1, stderr: expect.stringContaining('The tests fail') })
  expect(cars()).toEqual([])
})

test('a release writes a CAR file and prints its CID, and a nightly is stamped from the commit', () => {
  const { cwd, release, cars } = project(0)
  const cids = [release(), release('--nightly')].map(({ stdout }) => /^CID +(bafy\w+)$/m.exec(stdout)[1])
  const nightly = `1.2.4-nightly.20300507.g${execSync('git rev-parse HEAD', { cwd, encoding: 'utf8' }).slice(0, 10)}`
  expect(cars()).toEqual(['hustings-1.2.3.car', `hustings-${nightly}.car`])
  expect(readFileSync(join(cwd, 'dist/index.html'), 'utf8')).toBe(nightly)
  expect(cids[0]).not.toBe(cids[1])
})
