import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { transformWithOxc, type Plugin } from 'vite'
import { listFiles } from './files.ts'

const source = fileURLToPath(new URL('../app/offline/worker.ts', import.meta.url))

/** Writes `service-worker.js` once the site is complete, with the list of its files and a hash of their content. */
export function serviceWorker(): Plugin {
  return {
    name: 'hustings:service-worker',
    apply: 'build',
    async writeBundle({ dir = 'dist' }) {
      const files = listFiles(dir)
      const hash = createHash('sha256')
      for (const file of files) hash.update(file).update(readFileSync(join(dir, file)))
      const build = { id: hash.digest('hex').slice(0, 16), files }
      const { code } = await transformWithOxc(readFileSync(source, 'utf8'), 'worker.ts')
      const script = `const build = ${JSON.stringify(build)}\n${code.replace(/^export \{\};?$/m, '')}`
      writeFileSync(join(dir, 'service-worker.js'), script)
    },
  }
}
