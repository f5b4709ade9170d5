// npm runs this before it packs the package, and when it installs it from a git URL. It may be on Node 20.
import { spawnSync } from 'node:child_process'
import { lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, unlinkSync } from 'node:fs'
import { basename, join } from 'node:path'

/**
 * To install from git, npm runs `npm install` in a temporary clone. Under `-g` that one is global too: it moves the
 * folder that is being installed aside, and puts a link to the clone in its place, which is about to be deleted.
 */
function undoLinkToClone() {
  const prefix = process.env.npm_config_global_prefix
  if (process.env.npm_config_global !== 'true' || !prefix || !basename(process.cwd()).startsWith('git-clone')) return
  const packages = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules')
  const folder = join(packages, 'hustings')
  const linked = lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()
  if (!linked || realpathSync(folder) !== realpathSync('.')) return
  unlinkSync(folder)
  const movedAside = readdirSync(packages).find((name) => name.startsWith('.hustings-'))
  if (movedAside) renameSync(join(packages, movedAside), folder)
  else mkdirSync(folder)
}

// A global install from git gets here with no dependencies installed. `npm run package` installs what is missing.
if (!process.env.HUSTINGS_INSTALLING) {
  undoLinkToClone()
  // `npm pack` prints the tarball's name on standard output, and scripts read it there.
  const { status } = spawnSync('npm run package --global=false', { stdio: ['ignore', 2, 2], shell: true })
  process.exitCode = status ?? 1
}
