// Runs before every other script, on whatever Node the machine has, so it imports no package.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const root = new URL('../../', import.meta.url)
const stamp = new URL('node_modules/.hustings-lock', root)
const wanted = createHash('sha256')
  .update(readFileSync(new URL('package-lock.json', root)))
  .digest('hex')

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  console.log('Installing dependencies. This takes a minute or two, once.')
  const { status } = spawnSync('npm ci --include=dev --global=false --dry-run=false --loglevel=error', {
    // Tells the `prepare` script that no package is being made.
    env: { ...process.env, HUSTINGS_INSTALLING: '1' },
    cwd: fileURLToPath(root),
    stdio: 'inherit',
    shell: true,
  })
  if (status !== 0) process.exit(status ?? 1)
  writeFileSync(stamp, wanted)
}
