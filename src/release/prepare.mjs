// npm runs this before it packs the package, and when it installs it from a git URL. It may be on Node 20.
import { spawnSync } from 'node:child_process'

// A global install from git gets here with no dependencies installed. `npm run package` installs what is missing.
if (!process.env.HUSTINGS_INSTALLING) {
  // `npm pack` prints the tarball's name on standard output, and scripts read it there.
  const { status } = spawnSync('npm run package --global=false', { stdio: ['ignore', 2, 2], shell: true })
  process.exitCode = status ?? 1
}
