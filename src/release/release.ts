import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { writeCar } from './car.ts'

const git = (...args: string[]): string =>
  execFileSync('git', args, { encoding: 'utf8', env: { ...process.env, TZ: 'UTC' } }).trim()

function refuseDirtyTree(): void {
  const changes = git('status', '--porcelain', '--untracked-files=normal')
  if (changes) throw new Error(`The tree has changes that are not committed, so nobody could rebuild it:\n${changes}`)
}

function run(command: string, refusal: string, env: Record<string, string> = {}): void {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit', env: { ...process.env, ...env } })
  if (status !== 0) throw new Error(refusal)
}

/** A nightly is a pre-release of the next patch. It takes the commit's date, not today's, to stay reproducible. */
function nightlyOf(version: string): string {
  const next = version.replace(/(\d+)(-.*)?$/, (_, patch: string, tag?: string) =>
    String(Number(patch) + (tag ? 0 : 1)),
  )
  const date = git('log', '-1', '--format=%cd', '--date=format-local:%Y%m%d')
  return `${next}-nightly.${date}.g${git('rev-parse', 'HEAD').slice(0, 10)}`
}

async function release(): Promise<void> {
  const { values } = parseArgs({ options: { nightly: { type: 'boolean' } } })
  refuseDirtyTree()
  const { version: base } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string }
  const version = values.nightly ? nightlyOf(base) : base
  run('npm test', 'The tests fail.')
  refuseDirtyTree()
  run('npm run build', 'The build fails.', { HUSTINGS_VERSION: version })
  const file = `hustings-${version}.car`
  const cid = await writeCar('dist', file)
  console.log(`\nVersion  ${version}\nFile     ${file}\nCID      ${cid}`)
}

await release().catch((error: Error) => {
  console.error(`No release was made. ${error.message}`)
  process.exitCode = 1
})
